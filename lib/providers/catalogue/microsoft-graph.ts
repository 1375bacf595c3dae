import { isJsonObject, textAt, type JsonObject } from "@/lib/base/json";
import { itemsOf, typeOfItems, type Batch } from "../batch";
import type { Provider } from "../definition";
import { queryParameter } from "../headers";
import { echo } from "../responses";
import { bodyToken } from "../schemes/token";

const batch: Batch = { fields: ["value"] };
const LIFECYCLE_EVENTS = ["reauthorizationRequired", "subscriptionRemoved", "missed"];

export const microsoftGraph: Provider = {
  id: "microsoft-graph",
  name: "Microsoft Graph",
  docsUrl: "https://learn.microsoft.com/graph/change-notifications-delivery-webhooks",
  group: "office",
  reports: "Changes to Outlook mail and calendars, Teams, OneDrive and Entra users.",
  setup: {
    where: "The Graph API, at POST /subscriptions",
    steps: [
      "Choose or generate a secret, and save it on the connection.",
      "Create a subscription with the URL as `notificationUrl` and the secret as `clientState`. Hookyard responds to the validation request.",
      "Renew the subscription before it expires. Hookyard does not.",
    ],
    command: `curl https://graph.microsoft.com/v1.0/subscriptions \\
  -H "Authorization: Bearer $ACCESS_TOKEN" -H 'Content-Type: application/json' \\
  -d '{"changeType": "created", "resource": "me/messages",
       "notificationUrl": "{url}",
       "clientState": "'"$SECRET"'", "expirationDateTime": "'"$EXPIRES_AT"'"}'`,
  },
  secret: { name: "clientState", where: "You set it when you create the subscription.", chosenByUser: true },
  testedAgainst: "Requests written out from the vendor's documentation.",
  timeoutSeconds: 3,
  retries: {
    policy: "Retries with backoff. Events for an endpoint that stays slow are dropped.",
    keepsTrying: "4 hours",
  },
  notes: ["`clientState` is the secret, so it is masked in the body that is stored and forwarded."],
  unconfirmed: ["That an item without `changeType` has `lifecycleEvent`."],
  unchecked: ["setup", "events", "sample"],

  scheme: bodyToken({
    field: "clientState",
    summary: "Every item of `value` has the secret as its `clientState`. Nothing is signed.",
    read: (body) => itemsOf(body, batch).map((item) => textAt(item, "clientState")),
    write: (body, clientState) => ({
      value: itemsOf(body, batch).map((item) => ({ ...(item as JsonObject), clientState })),
    }),
  }),
  secretFields: ["clientState"],
  handshake: ({ url, payload }) =>
    isJsonObject(payload.json) && "value" in payload.json ? undefined : echo(queryParameter(url, "validationToken")),
  batch,
  type: typeOfItems(batch, (item) => textAt(item, "changeType") ?? textAt(item, "lifecycleEvent")),
  deduplication: {
    summary: "Never. A notification has no id to rely on, and two changes can look alike.",
    of: () => null,
  },
  events: {
    created: "A resource was created.",
    updated: "A resource changed.",
    deleted: "A resource was deleted.",
    reauthorizationRequired: "The subscription must be authorised again or renewed.",
    subscriptionRemoved: "The subscription was removed.",
    missed: "Some notifications were not sent.",
  },
  sample(type, make) {
    const id = make.id();
    const resource = `Users/${make.uuid()}/Messages/${id}`;
    const resourceData = { "@odata.type": "#Microsoft.Graph.Message", "@odata.id": resource, id };
    const change: JsonObject = LIFECYCLE_EVENTS.includes(type)
      ? { lifecycleEvent: type }
      : { changeType: type, resource, resourceData };
    return {
      body: {
        value: [
          { subscriptionId: make.uuid(), subscriptionExpirationDateTime: make.soon, tenantId: make.uuid(), ...change },
        ],
      },
    };
  },
};
