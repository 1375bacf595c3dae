import { sameFields } from "../deduplication";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { either, refused, type Scheme } from "../schemes/scheme";
import { signature } from "../schemes/signature";
import { itemsOf, latestOf, type Reader } from "../shipments";

const keyed = { prefix: "hmac-sha256-hex=", key: "nfkd" } as const;
const joined = signature({
  ...keyed,
  header: "X-Hmac-Signature-V2",
  signs: "{header:x-timestamp}{method}{header:x-path}{body}",
});

/**
 * The signed parts are joined without a separator, so an attacker could move the start of the body into a header. To
 * prevent that, the first `{` of the signed text must be the start of the body.
 */
const version2: Scheme = {
  ...joined,
  verify(request, keys, tolerance) {
    const result = joined.verify(request, keys, tolerance);
    if (!result.ok) return result;
    const braceInHeader = ["x-timestamp", "x-path"].some((name) => headerOf(request.headers, name)?.includes("{"));
    return !braceInHeader && request.payload.text.trimStart().startsWith("{") ? result : refused("signature_invalid");
  },
};

const OBJECTS: Record<string, string> = {
  batch: "Batch",
  claim: "Claim",
  insurance: "Insurance",
  payment: "PaymentLog",
  refund: "Refund",
  report: "Report",
  scan_form: "ScanForm",
  shipment: "ShipmentInvoice",
};

const placeOf = (scan: Reader) => ["city", "state", "country"].map((part) => scan(`tracking_location.${part}`));

export const easypost: Provider = {
  id: "easypost",
  name: "EasyPost",
  docsUrl: "https://docs.easypost.com/docs/webhooks",
  group: "parcels",
  reports: "Tracking across carriers, and batches, refunds, insurance and reports.",
  setup: {
    where: "Account settings → Webhooks",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Add a webhook with the URL, which must be HTTPS, and the same secret. Test and production each have their own.",
      "Create a test tracker to see the first event arrive.",
    ],
  },
  secret: {
    name: "Webhook secret",
    where: "You set it on the webhook: `webhook_secret` in EasyPost's API.",
    chosenByUser: true,
    optional: true,
  },
  timeoutSeconds: 7,
  retries: { policy: "Retries with backoff, and gives up on an event after 6 failures.", keepsTrying: null },
  stopsSending: {
    when: "A webhook that keeps failing may be disabled.",
    resume: "Update the webhook, with PATCH /v2/webhooks/{id} in EasyPost's API. Any update enables it again.",
  },
  highlights: [{ label: "Mode", path: "mode" }],
  notes: [
    "The signing key is the secret, normalised to Unicode NFKD.",
    "Instead of the signature, you can use Basic auth: put the credentials in the URL that you give EasyPost.",
  ],
  unconfirmed: ["The `X-Hmac-Signature-V2` header and what it signs."],

  scheme: either(signature({ ...keyed, header: "X-Hmac-Signature" }), version2),
  acceptsCredentialsAlone: true,
  type: "description",
  testMode: { path: "mode", equals: "test" },
  deduplication: sameFields("id"),
  events: {
    "tracker.updated": "A parcel has new tracking details.",
    "tracker.created": "A parcel is now being tracked.",
    "batch.created": "A batch of shipments was created.",
    "batch.updated": "A batch moved to another state.",
    "claim.submitted": "An insurance claim was filed.",
    "claim.updated": "An insurance claim changed.",
    "claim.approved": "An insurance claim was approved.",
    "claim.rejected": "An insurance claim was rejected.",
    "claim.cancelled": "An insurance claim was withdrawn.",
    "insurance.purchased": "Insurance was bought for a parcel.",
    "insurance.cancelled": "A parcel's insurance was cancelled.",
    "payment.created": "A payment into the account began.",
    "payment.completed": "A payment went through.",
    "payment.failed": "A payment failed.",
    "refund.successful": "A label was refunded.",
    "report.new": "A report was requested.",
    "report.available": "A report is ready to download.",
    "report.empty": "A report has no rows.",
    "report.failed": "A report could not be made.",
    "scan_form.created": "A manifest was created.",
    "scan_form.updated": "A manifest moved to another status.",
    "shipment.invoice.created": "A carrier billed a shipment.",
    "shipment.invoice.updated": "A shipment's bill was adjusted.",
  },
  sample(description, make) {
    const [, object] = Object.entries(OBJECTS).find(([start]) => description.startsWith(`${start}.`)) ?? [];
    const status = description === "tracker.created" ? "pre_transit" : "in_transit";
    const status_detail = status === "pre_transit" ? "label_created" : "departed_facility";
    const tracker = {
      object: "Tracker",
      tracking_code: make.trackingNumber(),
      status,
      carrier: "USPS",
      est_delivery_date: make.soon,
      status_detail,
      shipment_id: make.id("shp_"),
      signed_by: null,
      weight: 17.6,
      public_url: "https://example.com/track",
      carrier_detail: { object: "CarrierDetail", service: "Ground Advantage", origin_location: "DENVER CO, 80202" },
      tracking_details: [
        {
          object: "TrackingDetail",
          message: "A test scan",
          status,
          status_detail,
          datetime: make.time,
          source: "USPS",
          tracking_location: { city: "Denver", state: "CO", country: "US", zip: "80202" },
        },
      ],
    };
    const result = { id: make.id(), mode: "test", updated_at: make.time, ...(object ? { object } : tracker) };
    return { body: { id: make.id("evt_"), object: "Event", description, mode: "test", created_at: make.time, result } };
  },
  shipments: {
    summary:
      "Only events about a tracker are read. The reference is `result.tracking_code`, the time is `result.updated_at`, and the status is `result.status`. The history is `result.tracking_details`.",
    scope: "team",
    statuses: {
      pre_transit: "pending",
      available_for_pickup: "ready_for_pickup",
      return_to_sender: "returned",
      failure: "exception",
      error: "exception",
    },
    read(at, type) {
      // Refunds and insurance also have a tracking code, with a status that is not the parcel's.
      if (!type.startsWith("tracker.") && at("result.object") !== "Tracker") return undefined;
      const scan = latestOf(at("result.tracking_details"), "datetime");
      return {
        reference: at("result.tracking_code"),
        word: at("result.status"),
        time: at("result.updated_at"),
        carrier: at("result.carrier"),
        place: placeOf(scan),
        reason: scan("message") || at("result.status_detail"),
        expectedAt: at("result.est_delivery_date"),
        signedBy: at("result.signed_by"),
        history: itemsOf(at("result.tracking_details")).map((step) => ({
          word: step("status"),
          time: step("datetime"),
          place: placeOf(step),
          reason: step("message"),
        })),
      };
    },
  },
};
