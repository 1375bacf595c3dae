import { isJsonObject } from "@/lib/base/json";
import { keyedBy } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

/** Each of an account's keys has a header of its own. */
const FURTHER_HEADERS = Array.from({ length: 99 }, (_, index) => `X-DocuSign-Signature-${index + 2}`);

export const docusign: Provider = {
  id: "docusign",
  name: "Docusign",
  docsUrl: "https://developers.docusign.com/platform/webhooks/connect/validate/",
  group: "office",
  reports: "Envelopes and their recipients, from sending to signing.",
  setup: {
    where: "Admin → Connect",
    steps: [
      "Under Connect Keys, add a secret key, and save it on the connection.",
      "Add a configuration with the URL and the JSON format, and turn Include HMAC Signature on.",
    ],
  },
  secret: { name: "Connect key", where: "Shown once, under Admin → Connect → Connect Keys.", optional: true },
  timeoutSeconds: 100,
  retries: { policy: "Retries with backoff if Require Acknowledgement is on.", keepsTrying: null },
  notes: ["The legacy formats have no type. Leave documents out of the body, or it can pass the limit of 10 MiB."],
  unconfirmed: [
    "That a retry differs only in `retryCount`.",
    "The names of the headers for a second and further keys.",
  ],
  unchecked: ["setup", "timeout", "retries", "events", "sample"],

  scheme: {
    ...signature({ header: "X-DocuSign-Signature-1", alsoIn: FURTHER_HEADERS, encodings: ["base64"] }),
    headers: ["x-docusign-signature-1"],
  },
  type: "event",
  deduplication: keyedBy("The JSON is the same, apart from `retryCount`.", ({ payload: { json } }) =>
    isJsonObject(json) ? { key: JSON.stringify({ ...json, retryCount: 0 }) } : undefined,
  ),
  events: {
    "envelope-completed": "Everyone has signed an envelope.",
    "envelope-sent": "An envelope was sent.",
    "envelope-delivered": "Everyone has opened an envelope.",
    "envelope-declined": "A recipient declined an envelope.",
    "envelope-voided": "An envelope was voided.",
    "recipient-completed": "A recipient signed.",
  },
  sample(event, make) {
    const [accountId, envelopeId] = [make.uuid(), make.uuid()];
    const status = event.split("-").at(-1) ?? event;
    const signers = [{ recipientId: "1", name: "A customer", email: "customer@example.com", status }];
    const envelopeSummary = {
      status,
      emailSubject: "Please sign the contract",
      statusChangedDateTime: make.time,
      recipients: { signers },
    };
    const uri = `/restapi/v2.1/accounts/${accountId}/envelopes/${envelopeId}`;
    const data = { accountId, userId: make.uuid(), envelopeId, envelopeSummary };
    return {
      body: {
        event,
        apiVersion: "v2.1",
        uri,
        retryCount: 0,
        configurationId: 4200,
        generatedDateTime: make.time,
        data,
      },
    };
  },
};
