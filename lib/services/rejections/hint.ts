import { findProvider, type Provider } from "@/lib/providers";
import type { Finding } from "./finding";

type FindingOf<Cause extends Finding["cause"]> = Extract<Finding, { cause: Cause }>;

const anyOf = (items: string[]) => new Intl.ListFormat("en-GB", { type: "disjunction" }).format(items);

/** Returns what a hint calls the vendor. The `custom` provider stands for no particular vendor. */
const senderName = (provider: Provider | undefined) =>
  provider && provider.id !== "custom" ? provider.name : "the sender";

function addressHint({ address, nonPublic }: FindingOf<"address">): string {
  if (address === null) {
    return "The caller's address could not be determined, so the address list refused the request. Serve with `npm start`, list your proxy in `TRUSTED_PROXIES`, or empty the list.";
  }
  const refused = `It came from \`${address}\`, which is not on the address list.`;
  return nonPublic
    ? `${refused} That is not a public address, so it is probably your proxy's: add the proxy to \`TRUSTED_PROXIES\`, and later requests will show the vendor's.`
    : `${refused} If that is the vendor's, add it and recover. If it is your proxy's, add it to \`TRUSTED_PROXIES\`.`;
}

function credentialsHint({ kind, sent }: FindingOf<"credentials">, sender: string): string {
  const what = { basic: "Basic auth", header: "the token header", query: "the token in the query" }[kind];
  if (sent)
    return `It carries ${what}, but not with the saved value. Save the value that ${sender} sends, and recover.`;
  const where = {
    basic: "Give the vendor the user name and password, often written into the URL as `https://user:password@host/…`",
    header: "Configure the vendor to send the header",
    query: "Add the token to the URL that the vendor calls",
  }[kind];
  return `This connection requires ${what}, and ${sender} sent none. ${where}, and check that no proxy removes it.`;
}

function clockHint({ skewSeconds, toleranceSeconds }: FindingOf<"clock">): string {
  if (skewSeconds === undefined) {
    return "The signature is right, but the request's time is missing or cannot be read. Check that no proxy removes its header.";
  }
  const side = skewSeconds > 0 ? "behind" : "ahead of";
  const also =
    skewSeconds > 0
      ? "a late retry or a replayed request has the same effect"
      : "the sender's clock may be the wrong one";
  return `The signature is right, but its time is ${Math.abs(skewSeconds)} seconds ${side} this server's clock, and ${toleranceSeconds} are allowed. Check the clock; ${also}. To accept it, lengthen the time check and recover.`;
}

function otherProviderHint({ providerIds, verifies }: FindingOf<"other_provider">, sender: string): string {
  const names = anyOf(providerIds.map((id) => findProvider(id)?.name ?? id));
  const evidence = verifies
    ? `The saved secret is right, but the request is signed the way ${names} signs, and not the way ${sender} does.`
    : `The signature header of ${sender} is missing, and these headers look like those of ${names}.`;
  return `${evidence} Create a connection for that provider, and give the vendor its URL.`;
}

function missingHint({ headers }: FindingOf<"signature_missing">, provider: Provider | undefined): string {
  const sender = senderName(provider);
  if (headers.length === 0) return `Its body has no signature or token. It may not have come from ${sender}.`;
  const cause = provider?.secret.optional
    ? `Requests from ${sender} are not signed until a secret is set in its own settings: set one there.`
    : `It may not have come from ${sender}.`;
  return `The signature header ${anyOf(headers.map((name) => `\`${name}\``))} is missing. ${cause} Also check that no proxy removes the header.`;
}

function mismatchHint(provider: Provider | undefined): string {
  if (provider?.requires?.option && provider.scheme.needsNoSecret) {
    return `Most likely it is not from an account that this connection's options name: check them, and recover. Otherwise its signature is not ${provider.name}'s.`;
  }
  const causes = [
    `Most likely the saved secret is not the one that ${senderName(provider)} uses, or is that of another account or mode: save it again and recover.`,
    provider?.id === "custom" && "The scheme may also differ from the sender's: try it against this request.",
    provider?.id === "twilio" && "Twilio also signs the URL, so `APP_URL` must be exactly the address that it calls.",
    "Otherwise a proxy changed the body, or someone else sent it.",
  ];
  return `The signature does not match. ${causes.filter(Boolean).join(" ")}`;
}

/**
 * Returns the text that tells a user what is wrong and what to do. Backticks mark code. It contains nothing that is
 * derived from a secret.
 */
export function hintOf(finding: Finding, providerId: string): string {
  const provider = findProvider(providerId);
  const sender = senderName(provider);
  switch (finding.cause) {
    case "verifies_now":
      return "It verifies under the connection's present settings. Recover it to make it an event.";
    case "address":
      return addressHint(finding);
    case "credentials":
      return credentialsHint(finding, sender);
    case "other_connection":
      return `It is signed with the secret of another connection, “${finding.connection.name}”. Give the vendor that connection's URL, or save that secret here and recover.`;
    case "expired_secret":
      return `It is signed with a secret that expired at ${finding.expiredAt.toISOString().slice(0, 19).replace("T", " ")} UTC. Give ${sender} the current secret. To recover this request, save the old one again, recover, and then save the current one.`;
    case "clock":
      return clockHint(finding);
    case "other_provider":
      return otherProviderHint(finding, sender);
    case "signature_missing":
      return missingHint(finding, provider);
    case "no_secret":
      if (provider?.requires)
        return `The connection cannot check it yet. Finish its set-up, and recover. ${provider.requires.reason}`;
      return "The connection has no secret to check it with. Save one and recover: turning verification off does not release a rejection.";
    case "vendor_key":
      return `It passes every check but that of its signature, which needs a public key from ${sender}. Recover it to fetch the key and check again. If it stays, this server cannot reach ${sender}, or someone else sent it.`;
    case "token_reused":
      return `Its token is genuine, but came with another body before. ${sender} signs only the token, so someone has probably copied it from an earlier request.`;
    case "key_label":
      return `It is signed with a saved secret, but names a different ${provider?.secret.label ?? "key"} from the one saved with that secret. Save the secret again with the right one, or with none, and recover.`;
    case "signature_mismatch":
      return mismatchHint(provider);
    case "connection_deleted":
      return "It got a 200, so the vendor will not send it again, but its connection has been deleted and it can no longer be verified. Download its body if you need it: it is kept for the team's retention period after the deletion.";
    case "unexamined":
      return "It is too large to examine along with the rest of this list. Open this rejection to see the likely cause.";
  }
}
