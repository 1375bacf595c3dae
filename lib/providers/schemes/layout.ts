/** The format of a signature header's value. */
export interface Layout {
  /** The text before each signature: `sha256=`, or a key such as `v1=`. */
  prefix?: string;
  /** The text between parts, if the header can have several. */
  separator?: string;
  /** The text before the timestamp part, such as `t=`. */
  timestampPrefix?: string;
}

export interface Parts {
  signatures: string[];
  timestamp: string | undefined;
}

export function readParts(value: string, { prefix = "", separator, timestampPrefix }: Layout): Parts {
  const parts = (separator ? value.split(separator) : [value]).map((part) => part.trim());
  const after = (start: string) => parts.flatMap((part) => (part.startsWith(start) ? part.slice(start.length) : []));
  return { signatures: after(prefix), timestamp: timestampPrefix ? after(timestampPrefix)[0] : undefined };
}

export function writeParts(signature: string, timestamp: string, layout: Layout): string {
  const { prefix = "", separator = "", timestampPrefix } = layout;
  return (timestampPrefix ? timestampPrefix + timestamp + separator : "") + prefix + signature;
}
