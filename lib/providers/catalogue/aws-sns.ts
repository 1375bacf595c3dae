import { z } from "zod";
import { textAt, valueAt, type Json, type JsonObject } from "@/lib/base/json";
import { sameFields } from "../deduplication";
import { configurable, type Provider, type ProviderBehaviour } from "../definition";
import { entriesOf, plainText } from "../option-fields";
import { emptyResponse } from "../responses";
import type { Hash } from "../schemes/algorithm";
import { urlMatching, type KeySource } from "../schemes/public-keys";
import { onlyIf, orElse } from "../schemes/scheme";
import { signedFields } from "../schemes/signed-fields";

/** The host must have a region's shape. A looser pattern would also fit S3 buckets, which anyone can create. */
const SNS_HOST = /^sns\.[a-z]{2}(-[a-z]+)+-\d\.amazonaws\.com(\.cn)?$/;
const TOPIC_ARN = /^arn:aws[a-z-]*:sns:[a-z\d-]+:\d{12}:[\w.-]+$/;
const EXAMPLE_TOPIC = "arn:aws:sns:eu-west-1:123456789012:orders";

/**
 * The signed text ends with the topic and the type. A type with line breaks could hold the end of a message from
 * another topic, whose publisher had written the lines before it into `Message`.
 */
const hasPlainType = (body: Json | undefined) => !textAt(body, "Type")?.includes("\n");

const NOTIFICATION_FIELDS = ["Message", "MessageId", "Subject", "Timestamp", "TopicArn", "Type"];
const CONFIRMATION_FIELDS = ["Message", "MessageId", "SubscribeURL", "Timestamp", "Token", "TopicArn", "Type"];

function signedText(body: Json | undefined): string {
  const fields = textAt(body, "Type")?.endsWith("Confirmation") ? CONFIRMATION_FIELDS : NOTIFICATION_FIELDS;
  const line = (name: string) => {
    const value = valueAt(body, name) ?? null;
    if (value === null) return "";
    return `${name}\n${typeof value === "string" ? value : JSON.stringify(value)}\n`;
  };
  return fields.map(line).join("");
}

const certificates: KeySource = {
  locate({ payload }) {
    const url = urlMatching(textAt(payload.json, "SigningCertURL"), SNS_HOST, /^\/[\w-]+\.pem$/);
    return url === undefined ? undefined : { url };
  },
};

const versionWith = (version: string, hash: Hash) =>
  signedFields({
    summary:
      "The body's `Signature`, an RSA signature in base64 of its main fields, with SHA-1 or SHA-256 as `SignatureVersion` says. The key is the certificate at `SigningCertURL`, which must be on an SNS host.",
    covers: "the message's fields, under a certificate from AWS",
    publicKey: "rsa",
    hash,
    encoding: "base64",
    fetchedFrom: certificates,
    read({ payload: { json } }) {
      if ((textAt(json, "SignatureVersion") ?? "1") !== version) return [];
      return [{ text: signedText(json), signatures: [textAt(json, "Signature")] }];
    },
    write: ({ payload: { json } }, sign) => ({ ...(json as JsonObject), Signature: sign(signedText(json)) }),
  });

const signedByAws = orElse(versionWith("2", "sha256"), versionWith("1", "sha1"), "");

const options = z.strictObject({
  topicArns: plainText(4000)
    .refine(
      (list) => entriesOf(list).every((arn) => TOPIC_ARN.test(arn)),
      `must be topic ARNs, such as ${EXAMPLE_TOPIC}`,
    )
    .default("")
    .meta({
      title: "Topic ARNs",
      description: "The topics that may send to this connection, with commas between them.",
      examples: [EXAMPLE_TOPIC],
    }),
});

function behaviour({ topicArns }: z.output<typeof options>) {
  const topics = entriesOf(topicArns);
  const isOurs = (body: Json | undefined) => topics.includes(textAt(body, "TopicArn") ?? "") && hasPlainType(body);
  return {
    scheme: onlyIf(signedByAws, ({ payload }) => isOurs(payload.json)),
    sample(type, make) {
      const topic = topics[0] ?? EXAMPLE_TOPIC;
      const host = "https://sns.eu-west-1.amazonaws.com";
      const particular: JsonObject = type.endsWith("Confirmation")
        ? { Token: make.id(), SubscribeURL: `${host}/?Action=ConfirmSubscription&TopicArn=${topic}` }
        : {
            Subject: "Order 1042 was paid",
            UnsubscribeURL: `${host}/?Action=Unsubscribe&SubscriptionArn=${topic}:${make.uuid()}`,
            MessageAttributes: { shop: { Type: "String", Value: "uk" } },
          };
      const body = {
        Type: type,
        MessageId: make.uuid(),
        TopicArn: topic,
        Message: JSON.stringify({ order: "1042", status: "paid" }),
        Timestamp: make.time,
        SignatureVersion: "2",
        SigningCertURL: `${host}/SimpleNotificationService-example.pem`,
        ...particular,
      };
      return { body, headers: { "content-type": "text/plain; charset=UTF-8", "x-amz-sns-message-type": type } };
    },
  } satisfies Partial<ProviderBehaviour>;
}

export const awsSns: Provider = {
  id: "aws-sns",
  name: "Amazon SNS",
  docsUrl: "https://docs.aws.amazon.com/sns/latest/dg/sns-http-https-endpoint-as-subscriber.html",
  group: "cloud",
  reports: "Messages of an AWS topic, such as those from SES, S3 or CloudWatch.",
  setup: {
    where: "The SNS console → the topic → Create subscription",
    steps: [
      "Save the topic's ARN on the connection.",
      "Create an HTTPS subscription with the URL. Leave raw message delivery off, because it removes the signature.",
      "Hookyard confirms the subscription.",
    ],
    command: 'aws sns subscribe --topic-arn "$TOPIC_ARN" --protocol https --notification-endpoint {url}',
  },
  secret: { name: "None", where: "Hookyard fetches the certificates from AWS." },
  requires: {
    option: "topicArns",
    reason: "The signature shows that AWS sent a message, but not whose topic it comes from.",
  },
  proves: "AWS signed the message, and it is from one of this connection's topics. `MessageAttributes` is not signed.",
  testedAgainst:
    "Signatures written out from the vendor's documentation, under certificates made for the tests. No certificate of AWS's own has been tried.",
  timeoutSeconds: 15,
  retries: { policy: "By default 3 retries, 20 s apart. A 4xx is not retried.", keepsTrying: "about a minute" },
  notes: ["`Message` is a string, even when it holds JSON."],
  unconfirmed: ["Which hosts serve the certificates. Hookyard accepts those that have the shape of a region's."],
  unchecked: ["setup", "sample"],

  type: "Type",
  deduplication: sameFields("MessageId"),
  handshake({ payload: { json } }) {
    if (textAt(json, "Type") !== "SubscriptionConfirmation") return undefined;
    const confirmUrl = urlMatching(textAt(json, "SubscribeURL"), SNS_HOST, /^\/\?/);
    if (confirmUrl) return { ...emptyResponse(), confirmUrl };
    return { ...emptyResponse(400), problem: "Its SubscribeURL is not on an SNS host, so it was not fetched." };
  },
  events: {
    Notification: "A message was published to the topic.",
    UnsubscribeConfirmation: "The subscription was deleted.",
  },
  ...configurable(options, behaviour),
};
