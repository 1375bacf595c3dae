import { isJsonObject, parseJson, type Json, type JsonObject } from "../json";
import { MAX_XML_BYTES } from "../limits";
import { decodeText } from "./charset";
import { parseForm, parseMultipartForm } from "./forms";
import { parseXml } from "./xml";

// This is the one parser of request bodies. It also runs in the browser, where Next.js provides `Buffer` but none of
// Node's modules.

export { decodeHeader, decodeHeaders, decodeText } from "./charset";
export { parseQuery } from "./forms";
export { XML_TEXT } from "./xml";

/** Header names in lower case. Repeated headers are joined with ", ". */
export type HeaderMap = Record<string, string>;

export type BodyFormat = "json" | "form" | "multipart" | "xml";

/**
 * A request body, with its text and what can be parsed from it. Each view is computed on first use and cached, and none
 * throws. A view is undefined if the body is not in that format, or is past one of the limits.
 */
export class Payload {
  #text?: string;
  #json?: { value: Json | undefined };
  #form?: { value: JsonObject | undefined };
  #parsed?: { format?: BodyFormat; value?: Json };
  #embeddedJson?: { value: Json | undefined };

  constructor(
    readonly bytes: Buffer,
    readonly contentType: string = "",
  ) {}

  /**
   * The body decoded by its byte-order mark, else by the charset of its content type or XML declaration, else as UTF-8.
   * The mark is removed.
   */
  get text(): string {
    return (this.#text ??= decodeText(this.bytes, this.contentType));
  }

  /** The body as parsed by `parseJson`, whatever the content type says. */
  get json(): Json | undefined {
    return (this.#json ??= { value: parseJson(this.text) }).value;
  }

  /** The fields of a URL-encoded form. A repeated field is a list. */
  get form(): JsonObject | undefined {
    if (!/^\s*application\/x-www-form-urlencoded/i.test(this.contentType)) return undefined;
    return (this.#form ??= { value: parseForm(this.bytes, this.contentType) }).value;
  }

  #parse(): { format?: BodyFormat; value?: Json } {
    if (this.json !== undefined) return { format: "json", value: this.json };
    // XML is recognised by its content, like JSON, because some senders label it as text or as a form.
    const xml = this.bytes.length <= MAX_XML_BYTES ? parseXml(this.text) : undefined;
    if (xml) return { format: "xml", value: xml };
    if (this.form) return { format: "form", value: this.form };
    const isMultipart = /^\s*multipart\/form-data/i.test(this.contentType);
    const multipart = isMultipart ? parseMultipartForm(this.bytes, this.contentType) : undefined;
    return multipart ? { format: "multipart", value: multipart } : {};
  }

  /** The format in which `value` was read. */
  get format(): BodyFormat | undefined {
    return (this.#parsed ??= this.#parse()).format;
  }

  /** The parsed body, in whichever format it is. Dotted paths such as `data.id` are looked up in this value. */
  get value(): Json | undefined {
    return (this.#parsed ??= this.#parse()).value;
  }

  /** The text of a form's `payload` field, in which GitHub and Slack send their JSON. */
  get embeddedText(): string | undefined {
    const { format, value } = this;
    const isForm = format === "form" || format === "multipart";
    return isForm && isJsonObject(value) && typeof value.payload === "string" ? value.payload : undefined;
  }

  /** The object or list in a form's `payload` field. */
  get embeddedJson(): Json | undefined {
    if (!this.#embeddedJson) {
      const value = parseJson(this.embeddedText ?? "");
      this.#embeddedJson = { value: typeof value === "object" && value !== null ? value : undefined };
    }
    return this.#embeddedJson.value;
  }

  /** All that can be read from the body: `value`, and for a form also the keys of the JSON in its `payload` field. */
  get fields(): Json | undefined {
    const { value, embeddedJson } = this;
    return embeddedJson && isJsonObject(value) ? { ...(embeddedJson as JsonObject), ...value } : value;
  }
}
