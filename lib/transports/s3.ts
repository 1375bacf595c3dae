import { createHash } from "node:crypto";
import type { HeaderMap } from "@/lib/base/payload";
import type { Fields } from "@/lib/channels";
import { matching, plainUrl, underBase } from "@/lib/channels/request";
import type { OutboundResponse } from "@/lib/net/outbound";
import { ACCESS_KEY_FIELDS, callAws, DEFAULT_REGION, regionField } from "./aws";
import type { EventMessage, Transport, TransportResult } from "./types";

const MAX_METADATA_BYTES = 2000;
const METADATA_PREFIX = "x-amz-meta-";
const PRINTABLE = /^[ -~]+$/;
const OWN_HEADER = /^(webhook|hookyard)-/;

function bucketUrl({ endpoint, bucket = "", region = DEFAULT_REGION }: Fields): string {
  if (endpoint) return underBase(endpoint, `/${bucket}`);
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  // Amazon's certificate does not cover a bucket name with a dot, and older names may not be valid in a host name.
  return /^(?!xn--)[a-z0-9-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}

const folderOf = ({ prefix }: Fields): string => (prefix ? prefix.replace(/\/?$/, "/") : "");

/** The key depends only on the event, so that a retry or a resend replaces its object rather than adding another. */
function keyOf({ eventId, receivedAt, headers }: EventMessage, fields: Fields): string {
  const day = receivedAt.toISOString().slice(0, 10).replaceAll("-", "/");
  const extension = /^[^;]*[/+](json|xml)\s*(;|$)/i.exec(headers["content-type"] ?? "")?.[1]?.toLowerCase();
  return `${folderOf(fields)}${day}/${eventId}${extension ? `.${extension}` : ""}`;
}

/** Turns as many headers into metadata as S3 has room for, starting with Hookyard's own. */
function metadataOf(headers: HeaderMap): HeaderMap {
  const entries = Object.entries(headers).sort(([a], [b]) => Number(OWN_HEADER.test(b)) - Number(OWN_HEADER.test(a)));
  const metadata: HeaderMap = {};
  let room = MAX_METADATA_BYTES;
  for (const [name, value] of entries) {
    const size = METADATA_PREFIX.length + name.length + value.length;
    if (name === "content-type" || !/^[a-z0-9-]+$/.test(name) || !PRINTABLE.test(value) || size > room) continue;
    metadata[METADATA_PREFIX + name] = value;
    room -= size;
  }
  return metadata;
}

function resultOf(response: OutboundResponse, key: string): TransportResult {
  if (response.statusCode === 200 && response.headers.etag) return { response, confirmation: `Stored as ${key}.` };
  const element = (name: string) => new RegExp(`<${name}>([^<]*)<`).exec(response.body.toString())?.[1];
  const code = element("Code");
  if (!code) return { response, error: `It responded with ${response.statusCode}, but not as an S3 store does.` };
  const error = `The store refused the object with ${code}. ${element("Message") ?? ""}`.trim();
  return { response, error, permanent: code === "EntityTooLarge" };
}

export const s3: Transport = {
  type: "s3",
  name: "S3",
  steps: [
    "Create a bucket in Amazon S3, or in a store that is compatible with it.",
    "Create an access key that is allowed s3:PutObject in that bucket.",
  ],
  fields: [
    {
      name: "bucket",
      label: "Bucket",
      hint: "Each event becomes one object in it.",
      secret: false,
      optional: false,
      schema: matching(/^[a-z0-9][\w.-]{1,254}$/i, "The bucket must be a bucket's name, without s3:// or a slash."),
    },
    {
      name: "prefix",
      label: "Prefix",
      hint: "A folder for the objects, such as webhooks/orders. The date and the event's id follow it.",
      secret: false,
      optional: true,
      schema: matching(
        /^(?=.{1,500}$)[\w=-][\w=.-]*(\/[\w=-][\w=.-]*)*\/?$/,
        "The prefix must be folder names of letters, digits and - _ . =, with a slash between them.",
      ),
    },
    regionField(`The bucket's region. The default is ${DEFAULT_REGION}.`),
    {
      name: "endpoint",
      label: "Endpoint",
      hint: "For a store other than Amazon's: the URL of its S3 API, without the bucket.",
      secret: false,
      optional: true,
      schema: plainUrl("The endpoint"),
    },
    ...ACCESS_KEY_FIELDS,
  ],
  hostField: "endpoint",
  urlOf: bucketUrl,
  describeTarget: (fields) => `${bucketUrl(fields)}/${folderOf(fields)}`,

  preview: (message, fields) => ({ details: [["Object key", keyOf(message, fields)]] }),

  async send(deps, message, fields, timeoutMs) {
    const { headers, body } = message;
    const key = keyOf(message, fields);
    const contentType = headers["content-type"] ?? "";
    const response = await callAws(deps, fields, {
      service: "s3",
      region: fields.region ?? DEFAULT_REGION,
      method: "PUT",
      url: `${bucketUrl(fields)}/${key.replaceAll("=", "%3D")}`,
      headers: {
        ...metadataOf(headers),
        "content-type": PRINTABLE.test(contentType) ? contentType : "application/octet-stream",
        // A bucket with Object Lock requires a checksum.
        "content-md5": createHash("md5").update(body).digest("base64"),
        "x-amz-content-sha256": createHash("sha256").update(body).digest("hex"),
      },
      body,
      timeoutMs,
    });
    return "error" in response ? response : resultOf(response, key);
  },
};
