import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { either } from "../schemes/scheme";
import { signature } from "../schemes/signature";

const layout = { header: "X-Mollie-Signature", separator: "," };

export const mollie: Provider = {
  id: "mollie",
  name: "Mollie",
  docsUrl: "https://docs.mollie.com/reference/webhooks-new",
  group: "payments",
  reports: "Payment links, invoices and balance transactions, from Mollie's signed webhooks.",
  setup: {
    where: "Mollie Dashboard → Developers → Webhooks",
    steps: [
      "Create a webhook with the URL, and pick the events.",
      "Copy its signing secret, and save it on the connection.",
    ],
  },
  secret: { name: "Signing secret", where: "Shown with the webhook in the dashboard." },
  testedAgainst: "Signatures written out from the source of Mollie's PHP SDK.",
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff.", keepsTrying: null },
  notes: [
    "A simple payload has only `entityId`, and a full one also has the entity in `_embedded`.",
    "The classic webhooks that a payment's `webhookUrl` gets are not signed. Use a Custom connection with a token for those.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: either(
    signature({ ...layout, prefix: "sha256=" }),
    signature(layout),
    "The prefix may be absent, and the header may have several signatures, of which one must match.",
  ),
  type: "type",
  deduplication: sameFields("id"),
  events: {
    "payment-link.paid": "A payment link was paid.",
    "balance-transaction.created": "A balance has a new transaction.",
    "sales-invoice.created": "An invoice was created.",
    "sales-invoice.issued": "An invoice was sent.",
    "sales-invoice.paid": "An invoice was paid.",
    "sales-invoice.canceled": "An invoice was cancelled.",
    "hook.ping": "A test, sent from Mollie's dashboard or API.",
  },
  sample(type, make) {
    const [resource = ""] = type.split(".", 1);
    const [id, entityId] = [make.id("event_"), make.id()];
    const amount = { currency: "EUR", value: "42.00" };
    const entity = { resource, id: entityId, mode: "test", description: "ORDER-2048", amount, createdAt: make.time };
    const _links = { self: { href: `https://api.mollie.com/v2/events/${id}`, type: "application/hal+json" } };
    return { body: { resource: "event", id, type, entityId, createdAt: make.time, _embedded: { entity }, _links } };
  },
};
