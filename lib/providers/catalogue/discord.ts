import { isJsonObject, textAt, valueAt, type JsonObject } from "@/lib/base/json";
import { keyedBy, keyOf } from "../deduplication";
import type { Provider } from "../definition";
import { jsonResponse } from "../responses";
import { signature } from "../schemes/signature";
import type { InboundRequest, ProviderResponse } from "../types";

const ACKNOWLEDGED: ProviderResponse = { status: 204, contentType: "application/json", body: "" };

/** By the interaction's type. Each tells Discord that the app responds later, except that autocomplete cannot wait. */
const DEFERRALS = new Map([
  ["2", jsonResponse({ type: 5 })],
  ["3", jsonResponse({ type: 6 })],
  ["4", jsonResponse({ type: 8, data: { choices: [] } })],
  ["5", jsonResponse({ type: 5 })],
]);

const isEvent = ({ payload }: InboundRequest) => isJsonObject(valueAt(payload.json, "event"));
const kindOf = ({ payload }: InboundRequest) => textAt(payload.json, "type");

export const discord: Provider = {
  id: "discord",
  name: "Discord",
  docsUrl: "https://discord.com/developers/docs/events/webhook-events",
  group: "messaging",
  reports: "An app's installs and entitlements, and its slash commands and other interactions.",
  setup: {
    where: "The Developer Portal → the app → Webhooks, or Interactions Endpoint URL",
    steps: [
      "Copy the app's public key, and save it on the connection first.",
      "Enter the URL. Discord tests it with a good and a bad signature, and Hookyard responds to both.",
    ],
  },
  secret: { name: "Public key", where: "In the Developer Portal, under General Information." },
  testedAgainst: "The verifier of `discord-interactions`, which accepts the same requests.",
  timeoutSeconds: 3,
  retries: { policy: "Events are retried with backoff. Interactions are not.", keepsTrying: "10 minutes" },
  stopsSending: {
    when: "Discord removes a URL that keeps failing, or that accepts a bad signature.",
    resume: "Enter the URL again in the Developer Portal.",
  },
  notes: [
    "Hookyard defers each interaction, and your destination has 15 minutes to follow up with the body's `token`. For that reason the token is forwarded, and whoever can read the event can use it for that long.",
  ],
  unconfirmed: ["That a retried event has the same bytes."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({
    header: "X-Signature-Ed25519",
    publicKey: "ed25519",
    signs: "{timestamp}{body}",
    timestampHeader: "X-Signature-Timestamp",
    toleranceSeconds: 0,
  }),
  handshake(request) {
    if (isEvent(request)) return undefined;
    if (kindOf(request) === "0") return { ...ACKNOWLEDGED, testsRefusal: true };
    return kindOf(request) === "1" ? { ...jsonResponse({ type: 1 }), testsRefusal: true } : undefined;
  },
  response: (request) => DEFERRALS.get(kindOf(request) ?? "") ?? ACKNOWLEDGED,
  type: (request) => (isEvent(request) ? textAt(request.payload.json, "event.type") : kindOf(request)),
  deduplication: keyedBy("An interaction's `id` is the same, or an event's bytes are.", (request, signedBody) =>
    isEvent(request) ? { key: signedBody } : keyOf(textAt(request.payload.json, "id")),
  ),
  events: {
    2: "An interaction: someone used a command.",
    3: "An interaction: someone used a button or a menu.",
    4: "An interaction: someone is typing a command's option. Hookyard offers no choices.",
    5: "An interaction: someone submitted a modal.",
    APPLICATION_AUTHORIZED: "The app was added to a server or an account.",
    APPLICATION_DEAUTHORIZED: "A user removed the app.",
    ENTITLEMENT_CREATE: "A user bought or was given something in the app.",
  },
  sample(type, make) {
    const id = () => String(make.number());
    const user = { id: id(), username: "customer", global_name: "A customer" };
    const common = { version: 1, application_id: id() };
    if (!DEFERRALS.has(type)) {
      const data = { integration_type: 1, scopes: ["applications.commands"], user };
      return { body: { ...common, type: 1, event: { type, timestamp: make.time, data } } };
    }
    const command = { id: id(), name: "track", type: 1, options: [{ name: "order", type: 3, value: "1042" }] };
    const data: JsonObject = type === "2" || type === "4" ? command : { custom_id: "track" };
    const place = { guild_id: id(), channel_id: id(), member: { user, roles: [] }, locale: "en-GB" };
    return { body: { ...common, type: Number(type), id: id(), token: make.id(), data, ...place } };
  },
};
