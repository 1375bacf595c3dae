import { isJsonObject, textAt, valueAt, type Json } from "@/lib/base/json";
import { typeOfItems } from "../batch";
import { keyedBy, keyOf } from "../deduplication";
import type { Provider, Sample } from "../definition";
import { textResponse } from "../responses";
import { orElse, type Scheme } from "../schemes/scheme";
import { signature } from "../schemes/signature";
import { signedFields } from "../schemes/signed-fields";
import { listOf } from "../shipments";
import type { InboundRequest } from "../types";

const batch = { fields: ["notificationItems"] };

const SIGNED_FIELDS = [
  "pspReference",
  "originalReference",
  "merchantAccountCode",
  "merchantReference",
  "amount.value",
  "amount.currency",
  "eventCode",
  "success",
];

const notificationsOf = ({ payload }: InboundRequest) =>
  listOf(valueAt(payload.json, "notificationItems")).map((item) => valueAt(item, "NotificationRequestItem"));

/** A missing field is empty. Colons and backslashes in a value are not escaped. */
function signedText(notification: Json | undefined): string {
  const values = SIGNED_FIELDS.map((path) => valueAt(notification, path) ?? "");
  return values.map((value) => (typeof value === "object" ? JSON.stringify(value) : String(value))).join(":");
}

const payments = signedFields({
  summary: `Each item has \`additionalData.hmacSignature\`, in base64, of \`${SIGNED_FIELDS.join(":")}\`. Every item must pass.`,
  covers: "eight fields of each item",
  key: "hex",
  encoding: "base64",
  read: (request) =>
    notificationsOf(request).map((item) => ({
      text: signedText(item),
      signatures: [textAt(item, "additionalData.hmacSignature")],
    })),
  write(request, sign) {
    for (const item of notificationsOf(request)) {
      const data = valueAt(item, "additionalData");
      if (isJsonObject(data)) data.hmacSignature = sign(signedText(item));
    }
    return request.payload.json ?? null;
  },
});

const platform = signature({ header: "HmacSignature", key: "hex", encodings: ["base64"] });

const scheme: Scheme = {
  ...orElse(platform, payments, `Webhooks about payments have no such header. ${payments.summary}`),
  leavesBodyUnsigned: true,
  signBody: payments.signBody,
  sign: (request, key) => (notificationsOf(request).length > 0 ? {} : platform.sign(request, key)),
};

const typeOfPayments = typeOfItems(batch, "NotificationRequestItem.eventCode");

export const adyen: Provider = {
  id: "adyen",
  name: "Adyen",
  docsUrl: "https://docs.adyen.com/development-resources/webhooks",
  group: "payments",
  reports: "Payments, refunds, chargebacks and reports, and the events of platforms.",
  setup: {
    where: "Adyen Customer Area → Developers → Webhooks",
    steps: [
      "Create a webhook with the URL, and choose JSON as its method.",
      "Under Security, generate an HMAC key, and save it on the connection.",
      "Also set Basic auth there, and require the same on the connection, because most of a payment is not signed.",
    ],
  },
  secret: { name: "HMAC key", where: "Under the webhook's Security settings. It is in hex." },
  proves:
    "For a payment, its references, account, amount, event code and `success` are signed, and the rest, such as `live`, `reason` and `additionalData`, is not. Other webhooks are signed whole.",
  testedAgainst: "Signed examples of both kinds, from Adyen's Ruby and Node.js libraries.",
  timeoutSeconds: 10,
  retries: {
    policy: "3 quick retries, and then retries with backoff from 2 min to 8 h.",
    keepsTrying: "up to 30 days",
  },
  highlights: [{ label: "Success", path: "notificationItems.0.NotificationRequestItem.success" }],
  notes: ['`success` and `live` are the strings `"true"` and `"false"`. An `AUTHORISATION` can be a refusal.'],
  unconfirmed: ["The deduplication rule, and that older set-ups need the response `[accepted]`."],
  unchecked: ["timeout", "sample"],

  scheme,
  batch,
  response: textResponse("[accepted]"),
  type: (request) =>
    notificationsOf(request).length > 0 ? typeOfPayments(request) : textAt(request.payload.value, "type"),
  deduplication: keyedBy(
    "The eight signed fields of each item are the same. For other webhooks, the signed bytes are the same.",
    (request, signedBody) => {
      const items = notificationsOf(request);
      return items.length > 0 ? keyOf(...items.map(signedText)) : { key: signedBody };
    },
  ),
  testMode: { path: "live", equals: "false" },
  events: {
    AUTHORISATION: "A payment was authorised or refused.",
    AUTHORISATION_ADJUSTMENT: "An authorised amount was changed.",
    CAPTURE: "A capture was requested from the card's scheme.",
    CAPTURE_FAILED: "A capture failed afterwards.",
    CANCELLATION: "A payment was cancelled.",
    CANCEL_OR_REFUND: "A payment was cancelled or refunded.",
    EXPIRE: "An authorisation expired.",
    REFUND: "A refund was requested from the card's scheme.",
    REFUND_FAILED: "A refund failed afterwards.",
    REFUNDED_REVERSED: "A refund came back.",
    NOTIFICATION_OF_CHARGEBACK: "A chargeback is coming.",
    NOTIFICATION_OF_FRAUD: "The card's issuer reported fraud.",
    REQUEST_FOR_INFORMATION: "The card's issuer asks about a payment.",
    CHARGEBACK: "A payment was charged back.",
    CHARGEBACK_REVERSED: "A chargeback was reversed.",
    SECOND_CHARGEBACK: "A payment was charged back again.",
    RECURRING_CONTRACT: "Payment details were stored.",
    REPORT_AVAILABLE: "A report is ready.",
    "balancePlatform.accountHolder.updated": "An account holder of a platform changed.",
    "balancePlatform.transfer.updated": "A transfer on a platform changed.",
    "merchant.updated": "A merchant account changed.",
  },
  sample(type, make): Sample {
    const amount = { value: 4200, currency: "EUR" };
    if (type.includes(".")) {
      const data = { id: make.id(), balancePlatform: "TestPlatform", status: "active", reference: "ORDER-2048" };
      return { body: { type, environment: "test", timestamp: make.time, data } };
    }
    const NotificationRequestItem = {
      eventCode: type,
      success: "true",
      eventDate: make.time,
      pspReference: String(make.number()),
      ...(type !== "AUTHORISATION" && { originalReference: String(make.number()) }),
      merchantAccountCode: "TestShop",
      merchantReference: "ORDER-2048",
      amount,
      paymentMethod: "visa",
      reason: "",
      additionalData: { cardSummary: "1111", shopperEmail: "customer@example.com" },
    };
    return { body: { live: "false", notificationItems: [{ NotificationRequestItem }] } };
  },
};
