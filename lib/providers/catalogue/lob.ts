import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { signature } from "../schemes/signature";
import { itemsOf } from "../shipments";

const PIECES = { letter: "A letter", postcard: "A postcard", self_mailer: "A self-mailer", check: "A check" };

const STEPS = {
  in_transit: "is on its way",
  created: "was created",
  rendered_pdf: "has its PDF",
  rendered_thumbnails: "has its thumbnails",
  rejected: "was rejected",
  failed: "could not be made",
  deleted: "was cancelled",
  mailed: "was handed to the post",
  in_local_area: "reached the recipient's area",
  international_exit: "left the country",
  processed_for_delivery: "is ready to be delivered",
  "re-routed": "was forwarded to a new address",
  delivered: "was delivered",
  returned_to_sender: "is going back to its sender",
};

const MAIL_EVENTS = Object.entries(PIECES).flatMap(([piece, subject]) =>
  Object.entries(STEPS).map(([step, what]) => [`${piece}.${step}`, `${subject} ${what}.`]),
);

export const lob: Provider = {
  id: "lob",
  name: "Lob",
  docsUrl: "https://help.lob.com/print-and-mail/getting-data-and-results/using-webhooks",
  group: "parcels",
  reports: "Letters, postcards and checks, from printing to the door.",
  setup: {
    where: "Lob dashboard → Webhooks",
    steps: [
      "Create a webhook with the URL, and pick the events. Test and live each have their own.",
      "Copy the webhook's secret, and save it on the connection.",
    ],
  },
  secret: { name: "Webhook secret", where: "On the webhook's page." },
  timeoutSeconds: null,
  retries: { policy: "Retries with backoff.", keepsTrying: null },
  stopsSending: {
    when: "A webhook is disabled after five days of failures.",
    resume: "Enable it again on its page in the dashboard.",
  },
  notes: [
    "Lob's debugger signs with the word `secret`, which anyone can do. Its requests are rejected.",
    "Certified letters and return envelopes have further types, under `letter.certified.` and `letter.return_envelope.`.",
  ],
  unconfirmed: ["The timestamp's unit. Hookyard reads 13 digits as milliseconds, and fewer as seconds."],
  unchecked: ["setup", "retries", "events", "sample"],

  scheme: signature({
    header: "Lob-Signature",
    signs: "{timestamp}.{body}",
    timestampHeader: "Lob-Signature-Timestamp",
    timestampUnit: "unix",
  }),
  type: "event_type.id",
  deduplication: sameFields("id"),
  events: {
    ...Object.fromEntries(MAIL_EVENTS),
    "letter.certified.pickup_available": "A certified letter is waiting at a post office.",
    "letter.certified.issue": "A certified letter has a problem.",
    "letter.certified.delivered": "A certified letter was delivered.",
    "address.created": "An address was added.",
    "address.deleted": "An address was removed.",
    "bank_account.created": "A bank account was added.",
    "bank_account.verified": "A bank account was verified.",
    "bank_account.deleted": "A bank account was removed.",
  },
  sample(type, make) {
    const [object = ""] = type.split(".", 1);
    const id = make.id(`${object.slice(0, 3)}_`);
    const address = {
      address_line1: "1 EXAMPLE ST",
      address_city: "DENVER",
      address_state: "CO",
      address_zip: "80202",
    };
    const mail = {
      to: { name: "TEST CUSTOMER", ...address },
      from: { company: "TEST SHOP", ...address },
      carrier: "USPS",
      mail_type: "usps_first_class",
      send_date: make.time,
      expected_delivery_date: make.soon.slice(0, 10),
      tracking_number: type.includes(".certified.") ? make.trackingNumber() : null,
      tracking_events: [],
    };
    const details = Object.hasOwn(PIECES, object) ? mail : address;
    const body = { id, object, description: "A test", metadata: { order: "ORDER-2048" }, ...details };
    const event_type = { id: type, resource: `${object}s`, object: "event_type" };
    return {
      body: { id: make.id("evt_"), object: "event", event_type, reference_id: id, date_created: make.time, body },
    };
  },
  shipments: {
    summary:
      "The reference is `reference_id`, the time is `date_created`, and the status is the last part of the type. The history is `body.tracking_events`. A certified letter joins its `body.tracking_number`. A return envelope is a shipment of its own, with `/return-envelope` after the reference.",
    scope: "connection",
    statuses: {
      created: "pending",
      rendered_pdf: "pending",
      rendered_thumbnails: "pending",
      mailed: "picked_up",
      in_local_area: "in_transit",
      international_exit: "in_transit",
      "re-routed": "in_transit",
      processed_for_delivery: "out_for_delivery",
      pickup_available: "ready_for_pickup",
      rejected: "exception",
      failed: "exception",
      issue: "exception",
      returned_to_sender: "returned",
      deleted: "cancelled",
    },
    read(at, type) {
      if (/^(address|bank_account)\./.test(type)) return undefined;
      const reference = at("reference_id");
      const update = { word: type.split(".").at(-1), time: at("date_created"), carrier: at("body.carrier") };
      if (type.startsWith("letter.return_envelope.")) {
        return typeof reference === "string" ? { ...update, reference: `${reference}/return-envelope` } : undefined;
      }
      return {
        ...update,
        reference,
        trackingNumber: at("body.tracking_number"),
        expectedAt: at("body.expected_delivery_date"),
        history: itemsOf(at("body.tracking_events")).map((step) => ({
          word: step("name"),
          time: step("time"),
          place: [step("location")],
          reason: step("details.description"),
        })),
      };
    },
  },
};
