import { standardSender } from "../standard-sender";

export const replicate = standardSender({
  id: "replicate",
  name: "Replicate",
  docsUrl: "https://replicate.com/docs/topics/webhooks",
  group: "cloud",
  reports: "Predictions and trainings, from start to result.",
  where: "The `webhook` field of each prediction that you create",
  steps: [
    "Get the account's signing secret from the API, and save it on the connection.",
    "Give the URL as `webhook` when you create a prediction.",
  ],
  unconfirmed: ["That the signature follows the Standard Webhooks specification in every detail."],
  unchecked: ["setup", "retries", "events", "sample"],
  command: 'curl https://api.replicate.com/v1/webhooks/default/secret -H "Authorization: Bearer $REPLICATE_API_TOKEN"',
  type: "status",
  events: {
    succeeded: "A prediction has its result.",
    starting: "A prediction is starting.",
    processing: "A prediction has new output or logs.",
    failed: "A prediction failed.",
    canceled: "A prediction was cancelled.",
  },
  body: (status, make) => ({
    id: make.id(),
    model: "example/product-photos",
    version: make.id(),
    status,
    input: { prompt: "A parcel on a doorstep" },
    output: status === "succeeded" ? ["https://files.example/1.png"] : null,
    error: status === "failed" ? "Out of memory" : null,
    logs: "",
    metrics: { predict_time: 1.5 },
    created_at: make.time,
    started_at: make.time,
  }),
});
