import { textAt } from "@/lib/base/json";
import { sameBytesWithinAnHour } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const outrival: Provider = {
  id: "outrival",
  name: "OutRival",
  docsUrl: null,
  group: "other",
  reports: "Server events of OutRival's voice and chat agents.",
  setup: {
    where: "The OutRival app's webhook settings",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Give OutRival the URL as Webhook URL, and the same secret as Webhook Secret.",
    ],
  },
  secret: { name: "Webhook Secret", where: "You enter it beside the URL.", chosenByUser: true },
  timeoutSeconds: null,
  retries: { policy: "OutRival does not say whether it retries.", keepsTrying: null },
  unconfirmed: [
    "That the type is in `event`, or else in `type`. OutRival documents neither its payload nor its event types.",
  ],

  scheme: signature({ header: "X-Signature" }),
  type: ({ payload }) => textAt(payload.value, "event") ?? textAt(payload.value, "type"),
  deduplication: sameBytesWithinAnHour,
  events: {},
  sample: (event, make) => ({ body: { event, id: make.uuid(), timestamp: make.time } }),
};
