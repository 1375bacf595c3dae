export const fromBase64 = (text: string): Uint8Array => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

const ROW = 16;

/** Formats the bytes from `start` up to `end` as rows of offset, hex digits and ASCII. */
export function hexDump(bytes: Uint8Array, start: number, end: number): string {
  const rows = [];
  for (let at = start; at < Math.min(end, bytes.length); at += ROW) {
    const row = [...bytes.subarray(at, Math.min(at + ROW, end))];
    const digits = row.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const ascii = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".")).join("");
    rows.push(`${at.toString(16).padStart(8, "0")}  ${digits.padEnd(ROW * 3 - 1)}  ${ascii}`);
  }
  return rows.join("\n");
}
