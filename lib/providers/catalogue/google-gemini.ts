import { standardSender } from "../standard-sender";

export const googleGemini = standardSender({
  id: "google-gemini",
  name: "Google Gemini",
  docsUrl: "https://ai.google.dev/gemini-api/docs/webhooks",
  group: "cloud",
  reports: "Batches, interactions and generated videos that have ended.",
  where: "The Gemini API's webhook service",
  steps: [
    "Create a static webhook with the URL and the events.",
    "The response has the signing secret, once. Save it on the connection.",
  ],
  notes: ["Dynamic webhooks, which are set on one request, are signed in another way and are rejected."],
  unconfirmed: ["The body's fields."],
  unchecked: ["setup", "retries", "sample"],
  events: {
    "batch.succeeded": "A batch is done.",
    "batch.failed": "A batch failed.",
    "batch.expired": "A batch ran out of time.",
    "interaction.completed": "An interaction is done.",
    "interaction.failed": "An interaction failed.",
    "interaction.requires_action": "An interaction needs an action.",
    "video.generated": "A video is ready.",
  },
  body: (type, make) => ({ type, version: "v1", timestamp: make.time, data: { id: make.id() } }),
});
