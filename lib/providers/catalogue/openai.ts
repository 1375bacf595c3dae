import { standardSender } from "../standard-sender";

export const openai = standardSender({
  id: "openai",
  name: "OpenAI",
  docsUrl: "https://platform.openai.com/docs/guides/webhooks",
  group: "cloud",
  reports: "Background responses, batches, fine-tuning jobs and evals that have ended.",
  where: "The project's settings → Webhooks",
  unchecked: ["setup", "retries", "sample"],
  events: {
    "response.completed": "A background response is ready.",
    "response.failed": "A background response failed.",
    "batch.completed": "A batch is done.",
    "batch.failed": "A batch failed.",
    "batch.expired": "A batch ran out of time.",
    "fine_tuning.job.succeeded": "A fine-tuning job is done.",
    "fine_tuning.job.failed": "A fine-tuning job failed.",
    "eval.run.succeeded": "An eval run is done.",
  },
  body: (type, make) => ({
    object: "event",
    id: make.id("evt_"),
    type,
    created_at: make.seconds,
    data: { id: make.id() },
  }),
});
