import type { Json } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const typeform: Provider = {
  id: "typeform",
  name: "Typeform",
  docsUrl: "https://www.typeform.com/developers/webhooks/secure-your-webhooks/",
  group: "office",
  reports: "Responses to a form.",
  setup: {
    where: "The form's Connect → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add a webhook with the URL, edit it to enter the same secret, and switch it on.",
    ],
  },
  secret: { name: "Secret", where: "You enter it when you edit the webhook.", chosenByUser: true, optional: true },
  testedAgainst: "Signatures written out from other people's quotations of Typeform's documentation.",
  timeoutSeconds: 30,
  retries: {
    policy: "After a 408, 423, 429 or 503, retries every 2 to 3 min for 10 hours. A 404 or 410 is not retried.",
    keepsTrying: null,
  },
  stopsSending: {
    when: "A 404 or 410 disables the webhook at once.",
    resume: "Switch it on again on the form's Webhooks page.",
  },
  unconfirmed: ["The signature's format, `event_type` and `event_id`, which come from quotations of Typeform's pages."],
  unchecked: ["setup", "events", "sample"],

  scheme: signature({ header: "Typeform-Signature", prefix: "sha256=", encodings: ["base64"] }),
  type: "event_type",
  deduplication: sameFields("event_id"),
  events: {
    form_response: "Someone submitted the form.",
    form_response_partial: "Someone passed a partial submit point.",
  },
  sample(type, make) {
    const email = { id: make.id(), type: "email", ref: "email" };
    const rating = { id: make.id(), type: "rating", ref: "rating" };
    const answers: Json[] = [
      { type: "email", email: "customer@example.com", field: email },
      { type: "number", number: 5, field: rating },
    ];
    const response = {
      form_id: "aB3dE6",
      token: make.id(),
      landed_at: make.time,
      submitted_at: make.time,
      hidden: { order: "1042" },
      definition: {
        id: "aB3dE6",
        title: "Delivery survey",
        fields: [
          { ...email, title: "Your email address" },
          { ...rating, title: "How was the delivery?" },
        ],
      },
      answers,
    };
    return { body: { event_id: make.id(), event_type: type, form_response: response } };
  },
};
