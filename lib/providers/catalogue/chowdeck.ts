import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import { orElse } from "../schemes/scheme";
import { signature } from "../schemes/signature";

export const chowdeck: Provider = {
  id: "chowdeck",
  name: "Chowdeck and Relay",
  docsUrl: null,
  group: "parcels",
  reports: "Orders and rider deliveries, from Chowdeck and from its Relay service.",
  setup: {
    where: "Chowdeck Dashboard → Settings → Developers",
    steps: ["Set the URL as the webhook URL.", "Copy the webhook secret, and save it on the connection."],
  },
  secret: { name: "Webhook secret", where: "In the dashboard's developer settings." },
  timeoutSeconds: null,
  retries: {
    policy: "Retries after any response other than 200, with backoff. Chowdeck does not say how often.",
    keepsTrying: null,
  },
  unconfirmed: ["That `payload.id` identifies the order."],

  scheme: orElse(
    signature({ header: "X-Chowdeck-Signature" }),
    signature({ header: "X-Signature" }),
    "Without that header, `X-Signature` is read.",
  ),
  type: "category",
  deduplication: sameBytesWithinAnHour,
  events: {
    ORDER_PICKED_UP: "The rider has the order.",
    ORDER_CREATED: "An order was placed.",
    ORDER_ASSIGNED: "An order was given to a rider.",
    ORDER_AWAITING_PICKUP: "The rider is waiting to collect the order.",
    ORDER_ARRIVED_AT_CUSTOMER_LOCATION: "The rider has reached the customer.",
    ORDER_COMPLETE: "The customer has the order.",
  },
  sample: (category, make) => ({ body: { category, description: "A test order", payload: { id: make.number() } } }),
  shipments: {
    summary:
      "The reference is `payload.id`, the time is that of arrival, and the status is `category` without its `ORDER_` prefix.",
    scope: "connection",
    statuses: {
      CREATED: "pending",
      ASSIGNED: "pending",
      AWAITING_PICKUP: "pending",
      ARRIVED_AT_CUSTOMER_LOCATION: "out_for_delivery",
      COMPLETE: "delivered",
    },
    read: (at, type) => ({ reference: at("payload.id"), word: type.replace(/^ORDER_/i, "") }),
  },
};
