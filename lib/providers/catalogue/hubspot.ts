import { z } from "zod";
import { isJsonObject, textAt, type JsonObject } from "@/lib/base/json";
import { sameItems, typeOfItems, type Batch } from "../batch";
import { configurable, type Provider } from "../definition";
import { oneOf } from "../option-fields";
import { either, onlyIf, orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";

const batch: Batch = { fields: [] };

/** HubSpot signs the URL with these characters unescaped: `:/?@!$'()*,;`. */
const DECODED_ESCAPE = /%(3A|2F|3F|40|21|24|27|28|29|2A|2C|3B)/gi;

const version3 = signature({
  header: "X-HubSpot-Signature-v3",
  encodings: ["base64"],
  signs: "{method}{url}{body}{timestamp}",
  text: ({ method, url }, { body, timestamp }) =>
    timestamp === undefined ? undefined : [method, url.replace(DECODED_ESCAPE, decodeURIComponent), body, timestamp],
  timestampHeader: "X-HubSpot-Request-Timestamp",
  timestampUnit: "milliseconds",
});

/**
 * These are plain hashes that start with the secret, so one signature gives that of the same body with bytes added, and
 * version 2's is also version 1's for a body that starts with the URL. Neither of those bodies is JSON.
 */
const olderVersions = onlyIf(
  either(
    signature({ header: "X-HubSpot-Signature", signs: "{secret}{body}" }),
    signature({ header: "X-HubSpot-Signature", signs: "{secret}{method}{url}{body}" }),
  ),
  ({ payload }) => payload.bytes.length === 0 || payload.json !== undefined,
);

const options = z.strictObject({
  olderSignatures: oneOf(["rejected", "accepted"]).default("rejected").meta({
    title: "Older signatures",
    description:
      "What happens to a request that has only a v1 or v2 signature. Those have no timestamp, so accepting them allows a replay attack.",
  }),
});

export const hubspot: Provider = {
  id: "hubspot",
  name: "HubSpot",
  docsUrl: "https://developers.hubspot.com/docs/apps/developer-platform/build-apps/authentication/request-validation",
  group: "office",
  reports: "Changes to contacts, companies, deals and tickets, and calls from workflows.",
  setup: {
    where: "The app's settings → Webhooks",
    steps: [
      "Copy the app's client secret, and save it on the connection.",
      "Enter the URL exactly as shown, since HubSpot signs it. Then create and activate subscriptions.",
    ],
  },
  secret: { name: "Client secret", where: "On the app's Auth tab." },
  proves:
    "HubSpot signed this body and URL for the app whose secret this connection has. `portalId` says for which account.",
  testedAgainst: "HubSpot's signed examples of all three versions.",
  timeoutSeconds: 5,
  retries: { policy: "Up to 10 retries.", keepsTrying: "24 hours" },
  notes: ["A workflow sends a body of your own design, whose type is `unknown`."],
  unconfirmed: [
    "Which escapes in the URL are decoded before signing.",
    "That a retry differs only in `attemptNumber`.",
  ],
  unchecked: ["setup", "events", "sample"],

  batch,
  type: typeOfItems(batch, "subscriptionType"),
  // `eventId` is not unique, but its presence tells a subscription's event from a workflow's body.
  deduplication: sameItems(batch, "Each item's JSON is the same, apart from `attemptNumber`.", (item) => [
    textAt(item, "eventId"),
    isJsonObject(item) ? JSON.stringify({ ...item, attemptNumber: 0 }) : undefined,
  ]),
  events: {
    "contact.creation": "A contact was created.",
    "contact.propertyChange": "A contact's property changed.",
    "contact.deletion": "A contact was deleted.",
    "company.creation": "A company was created.",
    "deal.creation": "A deal was created.",
    "deal.propertyChange": "A deal's property changed.",
    "ticket.creation": "A ticket was created.",
  },
  sample(subscriptionType, make) {
    const change: JsonObject = subscriptionType.endsWith("propertyChange")
      ? { propertyName: "hubspot_owner_id", propertyValue: "17" }
      : { changeFlag: "CREATED" };
    const ids = { eventId: make.number(), subscriptionId: 301, portalId: 4200, appId: 77, objectId: make.number() };
    return {
      body: [
        {
          ...ids,
          occurredAt: make.seconds * 1000,
          subscriptionType,
          attemptNumber: 0,
          changeSource: "CRM_UI",
          ...change,
        },
      ],
    };
  },
  ...configurable(options, ({ olderSignatures }) => ({
    scheme: olderSignatures === "accepted" ? orElse(version3, olderVersions) : version3,
  })),
};
