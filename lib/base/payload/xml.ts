import { XMLParser } from "fast-xml-parser";
import { isJsonObject, type Json, type JsonObject } from "../json";
import { MAX_JSON_DEPTH } from "../limits";

/** The key of an element's text, when the element also has attributes or children. */
export const XML_TEXT = "#text";

/**
 * The parser refuses a whole document for an element with a name such as `prototype`, and renames one such as `valueOf`.
 * So these names pass through it behind a character that no XML name can start with.
 */
const ESCAPE = "~";
const RESERVED_NAMES = new Set(["prototype", ...Object.getOwnPropertyNames(Object.prototype)]);
const HAS_RESERVED_NAME = new RegExp(`<(${[...RESERVED_NAMES].join("|")})`);

/** `Object.fromEntries` makes even `__proto__` an ordinary key. */
function withNamesRestored(value: Json): Json {
  if (Array.isArray(value)) return value.map(withNamesRestored);
  if (!isJsonObject(value)) return value;
  const restore = (name: string) => (name.startsWith(ESCAPE) ? name.slice(ESCAPE.length) : name);
  return Object.fromEntries(Object.entries(value).map(([name, child]) => [restore(name), withNamesRestored(child)]));
}

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "@",
  textNodeName: XML_TEXT,
  ignoreDeclaration: true,
  ignorePiTags: true,
  // XML has only text. Reading `007` as a number would lose its zeros.
  parseTagValue: false,
  // This also turns on character references such as `&#246;`.
  htmlEntities: true,
  maxNestedTags: MAX_JSON_DEPTH,
  jPath: false,
  transformTagName: (name) => (RESERVED_NAMES.has(name) ? ESCAPE + name : name),
});

/**
 * Parses XML into an object with one key, the root element. An element with only text becomes a string, an attribute a
 * key that starts with `@`, and repeated elements a list. Returns undefined if the text is not well-formed XML, is
 * nested too deeply, or declares entities, which could expand without bound or name a file.
 */
export function parseXml(text: string): JsonObject | undefined {
  const document = text.trimStart();
  if (!document.startsWith("<") || document.includes("<!ENTITY")) return undefined;
  try {
    const escaped: Json = parser.parse(document, true);
    const parsed = HAS_RESERVED_NAME.test(document) ? withNamesRestored(escaped) : escaped;
    return isJsonObject(parsed) && Object.keys(parsed).length > 0 ? parsed : undefined;
  } catch {
    return undefined;
  }
}
