import { keyedBy, keyOf } from "../deduplication";
import { headerOf } from "../headers";
import type { KeyFormat } from "./keys";
import { orElse, type Scheme } from "./scheme";
import { signature } from "./signature";

const withHeaderPrefix = (family: string, key: KeyFormat) =>
  signature({
    header: `${family}-signature`,
    prefix: "v1,",
    separator: " ",
    encodings: ["base64"],
    key,
    signs: `{header:${family}-id}.{timestamp}.{body}`,
    timestampHeader: `${family}-timestamp`,
  });

/** The scheme of the Standard Webhooks specification and of Svix. A few vendors use the secret's text as the key. */
export const standardScheme = (key: KeyFormat = "base64"): Scheme =>
  orElse(
    withHeaderPrefix("webhook", key),
    withHeaderPrefix("svix", key),
    "The three headers may also start with `svix-`.",
  );

/** Uses the id header that was signed. An attacker could add the other one (`webhook-id` or `svix-id`) to a replay. */
export const sameWebhookId = keyedBy("The signed id header is the same.", ({ headers }) => {
  if (headerOf(headers, "webhook-signature")) return keyOf(headerOf(headers, "webhook-id"));
  return keyOf(headerOf(headers, "svix-id", "webhook-id"));
});
