import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import type { Field, Fields } from "@/lib/channels";
import { matching } from "@/lib/channels/request";
import type { OutboundResult } from "@/lib/net/outbound";
import type { TransportDeps } from "./types";

// What SQS and S3 share. Requests are signed only with the destination's own key: the hub's environment and its
// machine's role are never consulted, since every team could then use them.

export const DEFAULT_REGION = "us-east-1";
const MAX_RESPONSE_BYTES = 16 * KIB;

export const regionField = (hint: string): Field => ({
  name: "region",
  label: "Region",
  hint,
  secret: false,
  optional: true,
  schema: matching(/^[a-z0-9-]{1,40}$/, "The region must be a name such as eu-west-1."),
});

export const ACCESS_KEY_FIELDS: Field[] = [
  {
    name: "accessKeyId",
    label: "Access key ID",
    hint: "Of a user that has only the permission that this destination needs.",
    secret: false,
    optional: false,
    schema: matching(/^[\w.@+:-]{1,128}$/, "The access key ID must be at most 128 letters and digits."),
  },
  {
    name: "secretAccessKey",
    label: "Secret access key",
    hint: "It is shown once, when the key is created.",
    secret: true,
    optional: false,
    schema: matching(/^[!-~]{1,256}$/, "The secret access key must be at most 256 ASCII characters, without spaces."),
  },
];

interface AwsRequest {
  service: "sqs" | "s3";
  region: string;
  method: string;
  url: string;
  headers: HeaderMap;
  body: Buffer;
  timeoutMs: number;
}

/** Signs a request with Signature Version 4, and sends it. */
export async function callAws(
  { clock, outbound }: TransportDeps,
  { accessKeyId = "", secretAccessKey = "" }: Fields,
  { timeoutMs, ...request }: AwsRequest,
): Promise<OutboundResult> {
  const { AwsV4Signer } = await import("aws4fetch");
  const datetime = clock()
    .toISOString()
    .replace(/[:-]|\.\d+/g, "");
  const body = request.body as Uint8Array<ArrayBuffer>;
  const signed = await new AwsV4Signer({ ...request, body, accessKeyId, secretAccessKey, datetime }).sign();
  const limits = { timeoutMs, bodyWaitMs: timeoutMs, maxResponseBytes: MAX_RESPONSE_BYTES };
  return outbound.post({ ...request, ...limits, headers: Object.fromEntries(signed.headers) });
}
