import { standardSender } from "../standard-sender";

export const resend = standardSender({
  id: "resend",
  name: "Resend",
  docsUrl: "https://resend.com/docs/webhooks",
  group: "messaging",
  reports: "Deliveries, bounces, opens and clicks of email, and inbound mail.",
  where: "The Resend dashboard → Webhooks",
  retries: { policy: "8 attempts, with backoff from 5 s to 10 h.", keepsTrying: "about 28 hours" },
  unchecked: ["sample"],
  events: {
    "email.delivered": "The receiving server took a message.",
    "email.sent": "Resend accepted a message.",
    "email.delivery_delayed": "A message could not be delivered yet.",
    "email.bounced": "A message bounced.",
    "email.complained": "A recipient marked a message as spam.",
    "email.opened": "A recipient opened a message.",
    "email.clicked": "A recipient followed a link.",
    "email.received": "A message came in.",
  },
  body: (type, make) => ({
    type,
    created_at: make.time,
    data: {
      email_id: make.uuid(),
      created_at: make.time,
      from: "orders@shop.example",
      to: ["customer@example.com"],
      subject: "Your order",
      tags: { category: "orders" },
      ...(type === "email.bounced" && { bounce: { type: "Permanent", subType: "General", message: "No such user" } }),
      ...(type === "email.clicked" && { click: { link: "https://shop.example/orders/1042", timestamp: make.time } }),
    },
  }),
});
