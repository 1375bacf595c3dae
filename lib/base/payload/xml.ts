import { XMLParser } from "fast-xml-parser";
import { isJsonObject, type JsonObject } from "../json";
import { MAX_JSON_DEPTH } from "../limits";

/** The key of an element's text, when the element also has attributes or children. */
export const XML_TEXT = "#text";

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
    const parsed: unknown = parser.parse(document, true);
    return isJsonObject(parsed) && Object.keys(parsed).length > 0 ? parsed : undefined;
  } catch {
    return undefined;
  }
}
