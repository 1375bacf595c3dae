import { isJsonObject, textAt, type Json, type JsonObject } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import { BODY_FORMS, customOptions, type CustomOptions } from "../custom-options";
import { keyedBy, keyOf, latestCopyKey, unsignedIdKey } from "../deduplication";
import { configurable, type ProviderBehaviour, type Provider } from "../definition";
import { headerOf, queryParameter } from "../headers";
import { signature } from "../schemes/signature";
import { headersIn, parseTemplate } from "../schemes/template";
import { writeTimestamp } from "../schemes/timestamp";
import type { Handshake, InboundRequest, ProviderResponse } from "../types";

function schemeOf(options: CustomOptions) {
  const { header, hash, separator, signatureKey, timestampSource, timestampName, timestampUnit } = options;
  const timeFrom = (source: typeof timestampSource, name = timestampName) =>
    timestampSource === source ? name : undefined;
  const form = options.bodyForm === "raw" ? undefined : BODY_FORMS[options.bodyForm];
  return signature({
    header,
    hash,
    separator,
    prefix: (signatureKey && `${signatureKey}=`) + options.prefix,
    encodings: [options.encoding],
    key: options.keyFormat,
    signs: options.signedText.replaceAll("\\n", "\n"),
    forms: form && [form],
    usualForm: form,
    timestampPrefix: timeFrom("part", `${timestampName}=`),
    timestampHeader: timeFrom("header"),
    timestampPath: timeFrom("body"),
    timestampUnit,
    toleranceSeconds: options.toleranceSeconds,
  });
}

const read = ({ headers, payload }: InboundRequest, header: string, path: string) =>
  headerOf(headers, header) ?? (path === "" ? undefined : textAt(payload.value, path));

function withValue(root: Json | undefined, [key = "", ...rest]: string[], value: Json): JsonObject {
  const object = isJsonObject(root) ? root : {};
  return { ...object, [key]: rest.length === 0 ? value : withValue(object[key], rest, value) };
}

/** A challenge is short. A larger body is an event, even if it has the challenge's path. */
const MAX_CHALLENGE_BODY_BYTES = 4 * KIB;

function challengeIn({ url, headers, payload }: InboundRequest, { challengeSource, challengeName }: CustomOptions) {
  if (challengeSource === "body") {
    return payload.bytes.length <= MAX_CHALLENGE_BODY_BYTES ? textAt(payload.value, challengeName) : undefined;
  }
  if (payload.bytes.length > 0) return undefined;
  if (challengeSource === "header") return headerOf(headers, challengeName);
  return challengeSource === "query" ? queryParameter(url, challengeName) : undefined;
}

/** A challenge that comes with a signature must pass verification, and one without is echoed as it is. */
function handshakeOf(request: InboundRequest, options: CustomOptions): Handshake | undefined {
  const challenge = challengeIn(request, options);
  if (challenge === undefined) return undefined;
  const unsigned = headerOf(request.headers, options.header) === undefined;
  const echo =
    options.challengeKey === ""
      ? { contentType: "text/plain; charset=utf-8", body: challenge }
      : { contentType: "application/json", body: JSON.stringify({ [options.challengeKey]: challenge }) };
  return { ...echo, unsigned, mayBeEvent: options.challengeSource === "body" };
}

function responseOf({
  responseStatus: status,
  responseType,
  responseBody: body,
}: CustomOptions): ProviderResponse | undefined {
  if (responseType === "default" && status === 200) return undefined;
  const contentType = `${responseType === "default" ? "text/plain" : responseType}; charset=utf-8`;
  // A browser would run the scripts of an XML page, and this one is written by a user and served from the hub's origin.
  return { status, contentType, body, headers: { "content-security-policy": "default-src 'none'; sandbox" } };
}

function behaviour(options: CustomOptions) {
  const { typeHeader, typePath, idHeader, idPath } = options;
  const template = parseTemplate(options.signedText);
  const idHeaderIsSigned = headersIn(template).includes(idHeader.toLowerCase());
  return {
    scheme: schemeOf(options),
    type: (request) => read(request, typeHeader, typePath),
    handshake: (request) => handshakeOf(request, options),
    response: responseOf(options),
    isEventGet: ({ hasQuery, requiresCredentials, unsigned }) =>
      hasQuery && (template.includes("url") || requiresCredentials || unsigned),
    deduplication: keyedBy(
      "The id at the configured path or header is the same. If that header is not signed, the body must be the same " +
        "too. A request without an id matches only the connection's latest event, within an hour, if the method, " +
        "path, query, type and body are all the same.",
      (request, signedBody) => {
        const unsignedId = idHeaderIsSigned ? undefined : headerOf(request.headers, idHeader);
        return (
          unsignedIdKey(unsignedId, request) ?? keyOf(read(request, idHeader, idPath)) ?? latestCopyKey(signedBody)
        );
      },
    ),
    sample(type, make) {
      const id = make.uuid();
      const timePath = options.timestampSource === "body" ? options.timestampName : "";
      const time = writeTimestamp(new Date(make.time), options.timestampUnit);
      const inBody: [string, string][] = [
        [idPath, id],
        [typePath, type],
        [timePath, time],
      ];
      const signedHeaders = headersIn(template).filter((name) => name !== "content-type");
      const inHeaders = [...signedHeaders.map((name) => [name, id]), [idHeader, id], [typeHeader, type]];
      let body: Json = { test: id };
      for (const [path, value] of inBody) {
        if (path) body = withValue(body, path.split("."), value);
      }
      return {
        body,
        headers: Object.fromEntries(inHeaders.filter(([name]) => name !== "")),
      };
    },
  } satisfies Partial<ProviderBehaviour>;
}

export const custom: Provider = {
  id: "custom",
  name: "Custom",
  docsUrl: null,
  group: "common",
  reports: "Any other sender, whose signature scheme is worked out from one request.",
  setup: {
    where: "The sender's webhook settings",
    steps: [
      "Give the sender the URL, and have it send one request.",
      "On the connection's Scheme tab, enter the secret and let Hookyard work out the scheme, or fill it in yourself.",
      "Save the scheme. The requests that were waiting are verified and forwarded.",
    ],
  },
  secret: {
    name: "Secret",
    where: "From the sender, or your own if it lets you choose.",
    chosenByUser: true,
    optional: true,
  },
  timeoutSeconds: null,
  retries: { policy: "Each sender has its own schedule.", keepsTrying: null },

  methods: ["POST", "PUT", "PATCH", "DELETE"],
  acceptsCredentialsAlone: true,
  events: {},
  ...configurable(customOptions, behaviour),
};
