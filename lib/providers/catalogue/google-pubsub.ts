import { z } from "zod";
import { isJsonObject, textAt, valueAt } from "@/lib/base/json";
import { keyedBy, keyOf } from "../deduplication";
import { configurable, type Provider, type ProviderBehaviour } from "../definition";
import { headerOf } from "../headers";
import { plainText } from "../option-fields";
import { jwt } from "../schemes/jwt";

const options = z.strictObject({
  serviceAccountEmail: plainText(200)
    .regex(/^(\S+@\S+)?$/, "must be an email address")
    .default("")
    .meta({
      title: "Service account",
      description: "The email address of the service account that the subscription pushes as.",
      examples: ["push@example-project.iam.gserviceaccount.com"],
    }),
  audience: plainText(500).default("").meta({
    title: "Audience",
    description: "The subscription's audience, if you set one. The default is the connection's URL.",
  }),
  typeAttribute: plainText(256)
    .default("eventType")
    .meta({ title: "Type attribute", description: "The message attribute that holds the event's type." }),
});

function behaviour({ serviceAccountEmail, audience, typeAttribute }: z.output<typeof options>) {
  return {
    scheme: jwt({
      header: "Authorization",
      prefix: "Bearer ",
      keySetUrl: "https://www.googleapis.com/oauth2/v1/certs",
      lifetimeSeconds: 3600,
      claims: ({ url }) => ({
        iss: ["https://accounts.google.com", "accounts.google.com"],
        aud: audience || url,
        email: serviceAccountEmail,
        email_verified: true,
      }),
    }),
    type({ payload, headers }) {
      // An attribute's name may contain dots. An unwrapped subscription can send the attributes as headers.
      const attributes = valueAt(payload.json, "message.attributes");
      const value = isJsonObject(attributes) ? attributes[typeAttribute] : headerOf(headers, typeAttribute);
      return typeof value === "string" && value !== "" ? value : undefined;
    },
    sample(type, make) {
      const id = String(make.number());
      const data = Buffer.from(JSON.stringify({ order: "1042", status: "paid" })).toString("base64");
      const ids = { messageId: id, message_id: id, publishTime: make.time, publish_time: make.time };
      const message = { attributes: { [typeAttribute]: type }, data, ...ids };
      return { body: { message, subscription: "projects/example-project/subscriptions/orders" } };
    },
  } satisfies Partial<ProviderBehaviour>;
}

export const googlePubsub: Provider = {
  id: "google-pubsub",
  name: "Google Pub/Sub",
  docsUrl: "https://cloud.google.com/pubsub/docs/authenticate-push-subscriptions",
  group: "cloud",
  reports: "Messages of a Google Cloud topic, such as those from Cloud Storage, Gmail or Google Play.",
  setup: {
    where: "Google Cloud console → Pub/Sub → Subscriptions",
    steps: [
      "Save the email address of a service account of your own on the connection.",
      "Create a push subscription with the URL, turn authentication on, and pick that service account.",
    ],
    command:
      'gcloud pubsub subscriptions create hookyard --topic "$TOPIC" \\\n  --push-endpoint {url} \\\n  --push-auth-service-account "$SERVICE_ACCOUNT"',
  },
  secret: { name: "None", where: "Hookyard fetches the keys from Google." },
  requires: {
    option: "serviceAccountEmail",
    reason: "Any Google account can get a signed token for any audience, so only its email address shows the sender.",
  },
  proves:
    "Google issued the token to this connection's service account, and it had not expired. The body is not signed, so only HTTPS protects it.",
  testedAgainst:
    "Tokens signed by the `jose` library, under certificates made for the tests. No certificate of Google's own has been tried.",
  timeoutSeconds: 10,
  retries: { policy: "Retries until the message is acknowledged or expires.", keepsTrying: "7 days by default" },
  notes: ["`message.data` is base64. An unwrapped subscription sends the data alone."],
  unconfirmed: [
    "That `subscription` and `message.messageId` identify a message.",
    "That the audience is the push URL by default.",
  ],
  unchecked: ["setup", "timeout", "retries", "sample"],

  deduplication: keyedBy("The subscription and the message's id are the same.", ({ payload: { json }, headers }) =>
    keyOf(
      textAt(json, "subscription") ?? headerOf(headers, "x-goog-pubsub-subscription-name"),
      textAt(json, "message.messageId") ?? headerOf(headers, "x-goog-pubsub-message-id"),
    ),
  ),
  events: {},
  ...configurable(options, behaviour),
};
