import { isUtf8 } from "node:buffer";
import { parseJson, textAt } from "@/lib/base/json";
import { MIB } from "@/lib/base/limits";
import { decodeHeaders } from "@/lib/base/payload";
import type { Fields } from "@/lib/channels";
import { plainUrl } from "@/lib/channels/request";
import type { OutboundResponse } from "@/lib/net/outbound";
import { ACCESS_KEY_FIELDS, callAws, DEFAULT_REGION, regionField } from "./aws";
import type { EventMessage, MessagePreview, Transport, TransportResult } from "./types";

const MAX_MESSAGE_BYTES = MIB;
const TOO_LARGE = "The message is larger than the 1 MiB that SQS allows. A transform can make it smaller.";

/** SQS accepts only the characters that XML allows. */
const FORBIDDEN_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** A message can have ten attributes. These headers get one each, and the others share `hookyard-headers`. */
const ATTRIBUTE_HEADERS = new Set([
  "content-type",
  "webhook-id",
  "webhook-timestamp",
  "webhook-signature",
  "hookyard-provider",
  "hookyard-event-type",
]);

function regionOf({ region, queueUrl = "" }: Fields): string {
  const inHost = /(?:^|\.)([a-z]{2,4}(?:-[a-z]+)+-\d+)\./.exec(new URL(queueUrl).hostname)?.[1];
  return region || inHost || DEFAULT_REGION;
}

function encodeBody(body: Buffer): { text: string; encoding?: string } {
  if (body.length === 0) return { text: "-", encoding: "empty" };
  const text = isUtf8(body) ? body.toString() : undefined;
  if (text !== undefined && !FORBIDDEN_CHARACTER.test(text)) return { text };
  return { text: body.toString("base64"), encoding: "base64" };
}

function attributesOf({ headers }: EventMessage, encoding: string | undefined): [name: string, value: string][] {
  const entries = Object.entries(decodeHeaders(headers));
  const others = Object.fromEntries(entries.filter(([name]) => !ATTRIBUTE_HEADERS.has(name)));
  const attributes = entries.filter(([name, value]) => ATTRIBUTE_HEADERS.has(name) && value !== "");
  attributes.push(["hookyard-headers", JSON.stringify(others)]);
  if (encoding) attributes.push(["hookyard-encoding", encoding]);
  return attributes;
}

/** Builds the input of `SendMessage`. Returns undefined if the body and the attributes together are too large. */
function inputOf(message: EventMessage, { queueUrl = "" }: Fields) {
  if (message.body.length > MAX_MESSAGE_BYTES) return undefined;
  const { text, encoding } = encodeBody(message.body);
  const attributes = attributesOf(message, encoding);
  const size = Buffer.byteLength(text + attributes.map(([name, value]) => `${name}String${value}`).join(""));
  if (size > MAX_MESSAGE_BYTES) return undefined;
  return {
    QueueUrl: queueUrl,
    MessageBody: text,
    MessageAttributes: Object.fromEntries(
      attributes.map(([name, value]) => [name, { DataType: "String", StringValue: value }]),
    ),
    ...(/\.fifo\/?$/.test(queueUrl) && {
      MessageGroupId: message.group,
      MessageDeduplicationId: message.deduplicationId,
    }),
  };
}

function resultOf(response: OutboundResponse): TransportResult {
  const json = parseJson(response.body.toString());
  if (response.statusCode === 200 && textAt(json, "MessageId")) return { response };
  const code = textAt(json, "__type")?.split("#").at(-1);
  if (!code) return { response, error: `It responded with ${response.statusCode}, but not as SQS does.` };
  const message = textAt(json, "message") ?? textAt(json, "Message") ?? "";
  // A queue can have a lower size limit than SQS itself.
  const permanent = code === "InvalidMessageContents" || /must be shorter than/.test(message);
  return { response, permanent, error: `SQS refused the message with ${code}. ${message}`.trim() };
}

export const sqs: Transport = {
  type: "sqs",
  name: "Amazon SQS",
  steps: [
    "Create a standard or a FIFO queue, and copy its URL.",
    "In IAM, create a user that is allowed sqs:SendMessage on that queue, and create an access key for it.",
  ],
  fields: [
    {
      name: "queueUrl",
      label: "Queue URL",
      hint: "Such as https://sqs.eu-west-1.amazonaws.com/123456789012/orders. A FIFO queue's URL ends in .fifo.",
      secret: false,
      optional: false,
      schema: plainUrl("The queue URL").regex(
        /^https?:\/\/[^/]+\/[^/]/i,
        "The queue URL must end in the queue's name.",
      ),
    },
    regionField(`By default it is read from the queue URL, or else it is ${DEFAULT_REGION}.`),
    ...ACCESS_KEY_FIELDS,
  ],
  hostField: "queueUrl",
  urlOf: ({ queueUrl }) => queueUrl,
  describeTarget: ({ queueUrl = "" }) => queueUrl,

  preview(message, fields) {
    const input = inputOf(message, fields);
    if (!input) return { details: [], error: TOO_LARGE };
    const details: MessagePreview["details"] = [];
    const encoding = input.MessageAttributes["hookyard-encoding"]?.StringValue;
    if (input.MessageGroupId) details.push(["Message group", input.MessageGroupId]);
    if (encoding) details.push(["Body encoding", encoding]);
    return { details };
  },

  async send(deps, message, fields, timeoutMs) {
    const input = inputOf(message, fields);
    if (!input) return { error: TOO_LARGE, permanent: true };
    const response = await callAws(deps, fields, {
      service: "sqs",
      region: regionOf(fields),
      method: "POST",
      url: new URL(input.QueueUrl).origin,
      headers: { "content-type": "application/x-amz-json-1.0", "x-amz-target": "AmazonSQS.SendMessage" },
      body: Buffer.from(JSON.stringify(input)),
      timeoutMs,
    });
    return "error" in response ? response : resultOf(response);
  },
};
