import { sameBytes } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";

export const fedex: Provider = {
  id: "fedex",
  name: "FedEx",
  docsUrl: "https://developer.fedex.com",
  group: "parcels",
  reports: "Tracking of the parcels of a FedEx account, or of the numbers that you subscribe to.",
  setup: {
    where: "The FedEx Developer Portal, in a webhook project",
    steps: [
      "Choose or generate a security token, and save it on the connection.",
      "Enter the URL and the same token. The URL may have at most 200 characters, and needs a host name, not an IP address.",
      "FedEx tests the URL at once.",
    ],
  },
  secret: { name: "Security token", where: "You set it in the webhook project.", chosenByUser: true },
  testedAgainst: "Signatures written out from other people's quotations of FedEx's documentation.",
  timeoutSeconds: null,
  retries: { policy: "Retries after any response other than 200 or 202.", keepsTrying: null },
  addresses: ["20.65.16.22/31"],
  notes: [
    "Hookyard does not know the form of FedEx's payload. Its events have the type `unknown` and make no shipments, and the test event is only a placeholder. Filter on the fields of a real event.",
  ],
  unconfirmed: [
    "The signature's header and encoding. Hookyard accepts base64 and hex.",
    "Which responses count as a success.",
  ],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: signature({ header: "Fdx-Signature", encodings: ["base64", "hex"] }),
  type: () => undefined,
  deduplication: sameBytes,
  events: { unknown: "Any event from FedEx." },
  sample: (_type, make) => ({ body: { trackingNumber: make.trackingNumber(), note: "A test event from Hookyard" } }),
};
