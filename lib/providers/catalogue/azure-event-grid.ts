import { textAt } from "@/lib/base/json";
import { sameItems, typeOfItems, type Batch } from "../batch";
import type { Provider } from "../definition";
import { headerOf } from "../headers";
import { emptyResponse, jsonResponse } from "../responses";
import { orElse } from "../schemes/scheme";
import { headerToken, queryToken } from "../schemes/token";
import type { Handshake, InboundRequest } from "../types";

const batch: Batch = { fields: [] };

function handshake({ method, headers, payload }: InboundRequest): Handshake | undefined {
  const origin = headerOf(headers, "webhook-request-origin");
  if (method === "OPTIONS" && origin) {
    return {
      ...emptyResponse(),
      headers: { "webhook-allowed-origin": origin, "webhook-allowed-rate": "*", allow: "POST" },
    };
  }
  const code = textAt(payload.json, "0.data.validationCode");
  const isValidation = headerOf(headers, "aeg-event-type") === "SubscriptionValidation";
  return isValidation && code ? jsonResponse({ validationResponse: code }) : undefined;
}

export const azureEventGrid: Provider = {
  id: "azure-event-grid",
  name: "Azure Event Grid",
  docsUrl: "https://learn.microsoft.com/azure/event-grid/security-authentication",
  group: "cloud",
  reports: "Events of Azure services and of your own topics, in Event Grid's schema or as CloudEvents.",
  setup: {
    where: "The Azure portal → the resource → Events → Event Subscription",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Create a subscription of the type Web Hook. Its endpoint is the URL followed by `?token=` and the secret.",
      "Hookyard responds to the validation request of either schema.",
    ],
  },
  secret: { name: "Token", where: "You add it to the endpoint's URL, as `?token=`.", chosenByUser: true },
  testedAgainst: "Requests written out from the vendor's documentation.",
  timeoutSeconds: 30,
  retries: {
    policy: "Up to 30 attempts with backoff. A 400, 401, 403 or 413 is not retried.",
    keepsTrying: "24 hours",
  },
  notes: ["Bearer tokens from Microsoft Entra are not checked."],
  unconfirmed: [
    "That `topic` and `id` identify an event in Event Grid's own schema.",
    "That the handshakes carry the URL's token, and the response to the one for CloudEvents.",
  ],
  unchecked: ["setup", "events", "sample"],

  scheme: orElse(
    headerToken("X-Webhook-Token"),
    queryToken,
    "Or `?token=<secret>` in the URL, which is the usual way.",
  ),
  acceptsCredentialsAlone: true,
  handshake,
  batch,
  type: typeOfItems(batch, (item) => textAt(item, "eventType") ?? textAt(item, "type")),
  deduplication: sameItems(batch, "Each item's `id` is the same, and so is its `topic` or `source`.", (item) => [
    textAt(item, "topic") ?? textAt(item, "source"),
    textAt(item, "id"),
  ]),
  events: {
    "Microsoft.Storage.BlobCreated": "A blob was created or replaced.",
    "Microsoft.Storage.BlobDeleted": "A blob was deleted.",
    "Microsoft.Resources.ResourceWriteSuccess": "A resource was created or changed.",
    "Microsoft.KeyVault.SecretNearExpiry": "A secret in a key vault expires soon.",
  },
  sample(eventType, make) {
    const blob = {
      api: "PutBlob",
      requestId: make.uuid(),
      contentType: "application/pdf",
      contentLength: 48_213,
      blobType: "BlockBlob",
      url: "https://storage.example/labels/1042.pdf",
    };
    const item = {
      id: make.uuid(),
      topic: `/subscriptions/${make.uuid()}/resourceGroups/shop`,
      subject: "/blobServices/default/containers/labels/blobs/1042.pdf",
      eventType,
      eventTime: make.time,
      data: eventType.startsWith("Microsoft.Storage.") ? blob : {},
      dataVersion: "1",
      metadataVersion: "1",
    };
    return { body: [item], headers: { "aeg-event-type": "Notification", "aeg-delivery-count": "0" } };
  },
};
