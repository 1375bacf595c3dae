import { unescape } from "node:querystring";

/** A query parameter that held a credential is stored with this value. */
const MASKED_PARAMETER = /=\[hidden\]$/;
/** A segment that is still encoded after being decoded this many times is not trusted. */
const MAX_DECODINGS = 5;

function splitAtQuery(text: string): [path: string, parameters: string[]] {
  const start = text.indexOf("?");
  if (start < 0) return [text, []];
  return [
    text.slice(0, start),
    text
      .slice(start + 1)
      .split("&")
      .filter(Boolean),
  ];
}

const withQuery = (path: string, parameters: string[]) =>
  parameters.length > 0 ? `${path}?${parameters.join("&")}` : path;

/**
 * Whether any server could read this segment as `..`. Some decode twice, take a backslash for a slash, ignore spaces or
 * what follows a semicolon, or accept other encodings of a dot.
 */
function mayClimb(segment: string): boolean {
  let text = segment;
  for (let decodings = 0; decodings <= MAX_DECODINGS; decodings++) {
    if (/%(c0|c1|e0%80|f0%80|u[\da-f]{4})/i.test(text)) return true;
    const decoded = unescape(text).normalize("NFKC");
    if (decoded === text) {
      const parts = text.split(/[/\\]/).map((part) => part.replace(/[;?#\0].*|[\s\p{Cc}+]/gsu, ""));
      return parts.some((part) => /^\.{2,}$/.test(part));
    }
    text = decoded;
  }
  return true;
}

/** Percent-encodes what a URL parser would drop or treat as a separator, and whatever a header cannot carry. */
const encodeUnsafe = (text: string) => text.toWellFormed().replace(/[^!-~]|[\\#]/gu, encodeURIComponent);

/**
 * Cleans a path and query that a caller or a transform chose. Segments that could lead out of the destination's path
 * are left out, and so are parameters that held credentials. The result is empty, or starts with `/` or `?`.
 */
export function safeExtraPath(given: string): string {
  if (given === "") return "";
  const [path, parameters] = splitAtQuery(encodeUnsafe(given));
  const segments = path.replace(/^\/+/, "").split("/");
  const kept = segments.filter((segment) => !mayClimb(segment)).join("/");
  return withQuery(
    path === "" ? "" : `/${kept.replace(/^\/+/, "")}`,
    parameters.filter((parameter) => !MASKED_PARAMETER.test(parameter)),
  );
}

const nameOf = (parameter: string) => unescape(parameter.split("=", 1)[0]!.replaceAll("+", " "));

/** Adds a result of `safeExtraPath` to a destination's URL. It cannot override a parameter that the URL has. */
export function withExtraPath(destinationUrl: string, extra: string): string {
  if (extra === "") return destinationUrl;
  const url = new URL(destinationUrl);
  const [ownPath, ownParameters] = splitAtQuery(url.pathname + url.search);
  const [path, parameters] = splitAtQuery(extra);
  const added = parameters.filter((parameter) => !url.searchParams.has(nameOf(parameter)));
  const joined = path === "" || path === "/" ? ownPath : ownPath.replace(/\/$/, "") + path;
  return url.origin + withQuery(joined, [...ownParameters, ...added]);
}
