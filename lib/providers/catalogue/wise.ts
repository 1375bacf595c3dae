import { z } from "zod";
import { isJsonObject, textAt, type JsonObject } from "@/lib/base/json";
import { keyedBy } from "../deduplication";
import { configurable, type Provider, type ProviderBehaviour } from "../definition";
import { entriesOf, plainText } from "../option-fields";
import type { SampleValues } from "../sample-values";
import { onlyIf } from "../schemes/scheme";
import { signature } from "../schemes/signature";

/** The public key of Wise's live environment. */
const LIVE_KEY =
  "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAvO8vXV+JksBzZAY6GhSOXdoTCfhXaaiZ+qAbtaDBiu2AGkGVpmEygFmWP4Li9m5+Ni85BhVvZOodM9epgW3FbA5Q1SexvAF1PPjX4JpMstak/QhAgl1qMSqEevL8cmUeTgcMuVWCJmlge9h7B1CSD4rtlimGZozG39rUBDg6Qt2K+P4wBfLblL0k4C4YUdLnpGYEDIth+i8XsRpFlogxCAFyH9+knYsDbR43UJ9shtc42Ybd40Afihj8KnYKXzchyQ42aC8aZ/h5hyZ28yVyOj3Vos0VdBIs/gAyJ/4yyQFCXYte64I7ssrlbGRaco4nKF3HmaNhxwyKyJafz19eHwIDAQAB";

const signed = signature({
  header: "X-Signature-SHA256",
  encodings: ["base64"],
  publicKey: "rsa",
  defaultKey: LIVE_KEY,
});

const options = z.strictObject({
  subscriptionId: plainText(2000)
    .default("")
    .meta({
      title: "Subscription id",
      description:
        "The id of your webhook subscription, or several with commas between them. Events of any other are rejected.",
      examples: ["0b6f3c1e-52a7-4d09-9c35-7e1d8a4b2f60"],
    }),
});

function sampleData(type: string, make: SampleValues): JsonObject {
  const resource = { id: make.number(), profile_id: 1001 };
  if (type.startsWith("balances#")) {
    const movement = { transaction_type: "credit", amount: 42, currency: "EUR", post_transaction_balance_amount: 142 };
    return { resource: { type: "balance-account", ...resource }, ...movement };
  }
  const details: Record<string, JsonObject> = {
    "transfers#state-change": { previous_state: "processing", current_state: "outgoing_payment_sent" },
    "transfers#active-cases": { active_cases: ["deposit_amount_less_invoice"] },
    "transfers#payout-failure": { failure_reason_code: "ACCOUNT_CLOSED", failure_description: "The account is closed" },
    "transfers#refund": { refund_amount: 42, refund_currency: "EUR" },
  };
  return { resource: { type: "transfer", ...resource, account_id: 2002 }, ...details[type] };
}

function behaviour({ subscriptionId }: z.output<typeof options>) {
  const ids = entriesOf(subscriptionId.toLowerCase());
  const isOurs = (id = "") => ids.length === 0 || ids.includes(id.toLowerCase());
  return {
    // The content type is not signed. Read as a form, another customer's event could seem to have any id.
    scheme: onlyIf(signed, ({ payload }) => isOurs(textAt(payload.json, "subscription_id"))),
    sample: (event_type, make) => ({
      body: {
        data: { ...sampleData(event_type, make), occurred_at: make.time },
        subscription_id: ids[0] ?? make.uuid(),
        event_type,
        schema_version: "2.0.0",
        sent_at: make.time,
      },
    }),
  } satisfies Partial<ProviderBehaviour>;
}

export const wise: Provider = {
  id: "wise",
  name: "Wise",
  docsUrl: "https://docs.wise.com/api-docs/webhooks-notifications",
  group: "payments",
  reports: "Transfers and balances.",
  setup: {
    where: "Wise → Your account → Integrations and tools → Webhooks, or its API",
    steps: [
      "Require a query token on the connection, and add it to the URL. If your URL may have no query, use the subscription id instead.",
      "Create a webhook with the URL, and pick the event.",
      "Without a token, enter the new subscription's id in the connection's options.",
    ],
  },
  secret: {
    name: "Public key",
    where:
      "Leave it empty for live events. For the sandbox, paste the sandbox key from Wise's documentation, which then replaces the live one.",
  },
  proves:
    "Wise sent the request. It signs for all customers with one key, so your subscription id or token proves the account.",
  requires: {
    reason: "Wise signs for all its customers with one key, so any of them could send their events to this URL.",
    option: "subscriptionId",
    credentials: true,
  },
  testedAgainst: "A signed sandbox example that Wise publishes.",
  timeoutSeconds: 5,
  retries: { policy: "Up to 25 attempts, with backoff.", keepsTrying: "about 2 weeks" },
  notes: ["A request with `X-Test-Notification: true` is verified like any other, because that header is not signed."],
  unconfirmed: [
    "The built-in live key. If Wise changes it, paste the new one.",
    "That a retry differs only in `sent_at`.",
  ],
  unchecked: ["setup", "events", "sample"],

  ...configurable(options, behaviour),
  type: "event_type",
  deduplication: keyedBy("The JSON is the same, apart from `sent_at`.", ({ payload }) =>
    isJsonObject(payload.json) ? { key: JSON.stringify({ ...payload.json, sent_at: null }) } : undefined,
  ),
  events: {
    "transfers#state-change": "A transfer moved to another state.",
    "transfers#active-cases": "A transfer has a problem that needs attention.",
    "transfers#payout-failure": "A transfer could not be paid out.",
    "transfers#refund": "A transfer was refunded.",
    "balances#credit": "Money arrived in a balance.",
    "balances#update": "Money arrived in a balance, or left it.",
  },
};
