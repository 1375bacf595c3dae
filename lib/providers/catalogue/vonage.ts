import { isJsonObject, textAt, type Json, type JsonObject } from "@/lib/base/json";
import { keyedBy, keyOf } from "../deduplication";
import type { Provider } from "../definition";
import { textResponse } from "../responses";
import type { Hash } from "../schemes/algorithm";
import { jwt } from "../schemes/jwt";
import { reserialised } from "../schemes/reserialised";
import { either, orElse } from "../schemes/scheme";
import { signedFields } from "../schemes/signed-fields";
import type { InboundRequest } from "../types";

/** The SMS API sends its parameters as JSON, as a form, or in the query of a request without a body. */
function parametersOf({ payload, url }: InboundRequest): Json | undefined {
  if (payload.bytes.length > 0 || !url.includes("?")) return payload.value;
  const pairs = [...new URLSearchParams(url.slice(url.indexOf("?") + 1))];
  const parameters = Object.fromEntries(pairs);
  // If a name occurs twice, a destination might read the value that was not checked.
  return Object.keys(parameters).length === pairs.length ? parameters : undefined;
}

function signedText(parameters: JsonObject): string {
  const textOf = (value: Json | undefined) => (typeof value === "string" ? value : JSON.stringify(value));
  return Object.keys(parameters)
    .filter((name) => name !== "sig")
    .sort()
    .map((name) => `&${name}=${textOf(parameters[name]).replace(/[&=]/g, "_")}`)
    .join("");
}

const smsScheme = (hash: Hash, plainHash = false) =>
  signedFields({
    summary: "",
    covers: "the sorted parameters, in sig",
    hash,
    plainHash,
    toleranceSeconds: 0,
    read(request) {
      const parameters = parametersOf(request);
      const sig = textAt(parameters, "sig");
      if (!isJsonObject(parameters) || sig === undefined) return [];
      // Such a name would give the same signed text as two parameters.
      if (Object.keys(parameters).some((name) => /[&=]/.test(name))) return [];
      return [{ text: signedText(parameters), signatures: [sig], timestamp: textAt(parameters, "timestamp") }];
    },
    write: ({ payload: { json } }, sign) => ({ ...(json as JsonObject), sig: sign(signedText(json as JsonObject)) }),
  });

/** The account's setting picks one of these, and all need the secret, so the connection does not have to know which. */
const sms = (["sha256", "sha512", "sha1", "md5"] as const).reduce(
  (others, hash) => either(smsScheme(hash), others, ""),
  smsScheme("md5", true),
);

const messages = jwt({
  header: "Authorization",
  prefix: "Bearer ",
  claims: () => ({ iss: "Vonage" }),
  bodyHashClaim: "payload_hash",
  forms: [reserialised],
  labelClaim: "api_key",
  toleranceSeconds: 0,
});

function idOf(parameters: Json | undefined): string | undefined {
  return textAt(parameters, "message_uuid") ?? textAt(parameters, "messageId");
}

export const vonage: Provider = {
  id: "vonage",
  name: "Vonage",
  docsUrl: "https://developer.vonage.com/en/getting-started/concepts/webhooks",
  group: "messaging",
  reports: "Incoming messages and the status of sent ones, from the Messages and SMS APIs.",
  setup: {
    where: "The application's inbound and status URLs, or API Settings for the SMS API",
    steps: [
      "Copy the account's signature secret, and save it on the connection.",
      "Enter the URL. For the SMS API, pick POST-JSON so that filters can read the message, and have Vonage turn signed webhooks on.",
    ],
  },
  secret: {
    name: "Signature secret",
    where: "In the dashboard, under API Settings. It is not the API secret.",
    label: "API key",
  },
  proves:
    "The sender has this connection's secret. The Messages API signs the whole body. The SMS API signs each parameter, but reads `&`, `=` and `_` in a value alike.",
  testedAgainst:
    "Tokens signed by the `jsonwebtoken` library, which Vonage's SDK uses, and the signed SMS examples of its PHP SDK.",
  timeoutSeconds: 15,
  retries: { policy: "Retries a 429 or 5xx, with backoff from 5 s to 15 min.", keepsTrying: "24 hours" },
  notes: [
    "A request without a signature gets a 503, because Vonage sometimes sends one by mistake and then retries it signed.",
    "The answer URL of the Voice API needs call instructions in its response, so it cannot point here.",
  ],
  unconfirmed: [
    "That the message's id and status identify an event.",
    "That the SMS API can also send JSON, and that `payload_hash` may cover re-serialised JSON.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: orElse(
    messages,
    sms,
    "The SMS API instead sends the parameter `sig`, over the other parameters in order of name, with any of Vonage's five signature methods.",
  ),
  // The SMS API sends a GET by default.
  isEventGet: ({ hasQuery }) => hasQuery,
  rejectionResponse: (reason) =>
    reason === "signature_missing" ? textResponse("The request has no signature.", 503) : undefined,
  type(request) {
    const parameters = parametersOf(request);
    return textAt(parameters, "status") ?? (idOf(parameters) && "inbound");
  },
  deduplication: keyedBy("The message's id and its status are the same.", (request) => {
    const parameters = parametersOf(request);
    const part = textAt(parameters, "concat-part") ?? "";
    return keyOf(idOf(parameters), textAt(parameters, "status") ?? "", part) ?? keyOf(textAt(parameters, "sig"));
  }),
  events: {
    inbound: "A message came in.",
    submitted: "A message went to the carrier or the channel.",
    delivered: "A message reached the handset.",
    read: "A message was opened.",
    rejected: "A message was refused.",
    undeliverable: "A message could not be delivered.",
  },
  sample(type, make) {
    const usage = { price: "0.04", currency: "EUR" };
    const content: JsonObject =
      type === "inbound" ? { message_type: "text", text: "Where is my order?" } : { status: type, client_ref: "1042" };
    return {
      body: {
        message_uuid: make.uuid(),
        channel: "sms",
        from: "12025550102",
        to: "12025550101",
        timestamp: make.time,
        usage,
        ...content,
      },
    };
  },
};
