import type { HeaderMap } from "@/lib/base/payload";

/** Headers that are not copied. They describe the original HTTP connection or body encoding, and curl sets its own. */
const OMITTED_HEADERS =
  /^(host|content-length|content-encoding|transfer-encoding|accept-encoding|connection|keep-alive|te|trailer|upgrade|expect)$/;

/**
 * Matches text that is unsafe to paste inside single quotes: characters that a terminal would act on or a clipboard
 * would change, and a backslash that the fish shell would read as an escape.
 */
const NOT_PLAIN = /[^\P{C}\n]|[\u2028\u2029]|\\(?:['\\]|$)/u;

const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** Returns a `printf` command, written in printable ASCII, that prints exactly these bytes. */
function printfCommand(bytes: Iterable<number>): string {
  const format = Array.from(bytes, (byte, index) => {
    const character = String.fromCharCode(byte);
    const plain = /[ -~]/.test(character) && !/['\\%]/.test(character) && !(index === 0 && character === "-");
    return plain ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `printf '${format.join("")}'`;
}

function plainText(bytes: Uint8Array): string | undefined {
  try {
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
    return NOT_PLAIN.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

function argument(bytes: Uint8Array): string {
  const text = plainText(bytes);
  return text === undefined ? `"$(${printfCommand(bytes)})"` : quoted(text);
}

/**
 * Returns the argument for curl's `-H`. Node decodes each byte of a header as one character, which this reverses. An
 * empty header is written `name;`, because curl takes `name:` to mean "remove this header".
 */
function headerArgument([name, value]: [string, string]): string {
  const line = value === "" ? `${name};` : `${name}: ${value}`;
  const oneByteEach = [...line].every((character) => character.codePointAt(0)! < 0x100);
  return argument(oneByteEach ? Uint8Array.from(line, (character) => character.charCodeAt(0)) : utf8(line));
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Returns a curl command for a POSIX shell that sends these headers and this body, byte for byte. */
export function curlCommand(
  url: string,
  headers: HeaderMap,
  body: Uint8Array | { file: string },
  method = "POST",
): string {
  const sent = Object.entries(headers).filter(([name]) => !OMITTED_HEADERS.test(name));
  const lines = [
    `curl --globoff --url ${argument(utf8(url))}`,
    ...(method === "POST" ? [] : [`-X ${quoted(method)}`]),
    ...sent.map((header) => `-H ${headerArgument(header)}`),
    // Without this, curl would add the content type of a form.
    ...("content-type" in headers ? [] : ["-H 'content-type:'"]),
  ];
  const command = (last: string) => [...lines, last].join(" \\\n  ");
  if ("file" in body) return command(`--data-binary ${quoted(`@${body.file}`)}`);
  const text = plainText(body);
  return text === undefined
    ? `${printfCommand(body)} |\n${command("--data-binary @-")}`
    : command(`--data-raw ${quoted(text)}`);
}
