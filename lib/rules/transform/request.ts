import { isJsonObject, parseJson } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { safeLabel } from "@/lib/base/text";

/** The limit on the headers and the path that a transform sets, together and as JSON. */
export const MAX_REQUEST_LENGTH = 16 * KIB;

/** What a transform set on its second argument. */
export interface RequestChanges {
  /** Names are in lower case. A value has one character for each byte of its UTF-8, as HTTP libraries expect. */
  headers: HeaderMap;
  /** What to add to the destination's own path. Undefined if the transform set none. */
  path?: string;
}

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const CONTROL_CHARACTER = /[^\t\P{Cc}]/u;

/**
 * Reads a transform's `request`, given as JSON. This checks only that HTTP can carry it. Which headers and paths a
 * destination allows is decided when the request is built.
 */
export function readRequestChanges(json: string): RequestChanges | { error: string } {
  const refuse = (problem: string) => ({ error: `The transform ${problem}.` });
  if (json.length > MAX_REQUEST_LENGTH)
    return refuse(`set more than ${MAX_REQUEST_LENGTH / KIB} KiB of headers and path`);
  const request = parseJson(json);
  const { headers = {}, path } = isJsonObject(request) ? request : { headers: null, path: null };
  if (!isJsonObject(headers)) return refuse("must leave request.headers an object of names and values");
  if (path != null && typeof path !== "string") return refuse("must set request.path to text");
  const entries: [string, string][] = [];
  for (const [name, value] of Object.entries(headers)) {
    if (value === null) continue;
    const label = JSON.stringify(safeLabel(name, 100));
    if (!HEADER_NAME.test(name)) return refuse(`set a header named ${label}, which is not a valid name`);
    if (typeof value === "object") return refuse(`must set the header ${label} to text or a number`);
    if (CONTROL_CHARACTER.test(String(value)))
      return refuse(`put a line break or control character in the header ${label}`);
    entries.push([name.toLowerCase(), Buffer.from(String(value).trim()).toString("latin1")]);
  }
  return { headers: Object.fromEntries(entries), path: path || undefined };
}
