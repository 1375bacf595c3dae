import { standardSender } from "../standard-sender";

export const vanta = standardSender({
  id: "vanta",
  name: "Vanta",
  docsUrl: "https://developer.vanta.com/docs/webhooks",
  group: "office",
  reports: "Questionnaires, vendor reviews and access requests of a trust center.",
  where: "Settings → Webhooks",
  timeoutSeconds: 15,
  retries: { policy: "8 attempts, with backoff from 5 s to 2 days.", keepsTrying: "more than 3 days" },
  unconfirmed: [
    "That the body has a `type`. If your events are `unknown`, give each type a connection of its own.",
    "The test event's fields.",
  ],
  unchecked: ["setup", "timeout", "retries", "sample"],
  events: {},
  body: (type, make) => ({ type, timestamp: make.time, data: { id: make.id() } }),
});
