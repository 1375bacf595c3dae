import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { reserialised } from "../schemes/reserialised";
import { signature } from "../schemes/signature";

export const vindral: Provider = {
  id: "vindral",
  name: "Vindral",
  docsUrl: null,
  group: "other",
  reports: "When a live video channel starts and stops taking in a stream.",
  setup: {
    where: "Vindral Portal → Webhooks",
    steps: ["Add a webhook with the URL as its callback.", "Copy its secret, and save it on the connection."],
  },
  secret: { name: "Secret", where: "With the webhook in the Vindral Portal." },
  timeoutSeconds: null,
  retries: { policy: "Up to 3 retries. Vindral does not give the waits.", keepsTrying: null },

  scheme: signature({ header: "X-Signature", forms: [reserialised] }),
  type: "event",
  deduplication: sameFields("id"),
  events: {
    "channel.ingest.started": "A channel began to receive a stream.",
    "channel.ingest.stopped": "A channel's stream ended.",
  },
  sample: (event, make) => ({
    body: { id: make.uuid(), version: 1, event, timestamp: make.time, data: { channelId: make.id("channel_") } },
  }),
};
