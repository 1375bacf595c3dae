import { isJsonObject, textAt, type Json, type JsonObject } from "@/lib/base/json";
import { customOptions, type CustomOptions } from "../custom-options";
import { keyedBy, keyOf, latestCopyKey, unsignedIdKey } from "../deduplication";
import { configurable, type ProviderBehaviour, type Provider } from "../definition";
import { headerOf } from "../headers";
import { signature } from "../schemes/signature";
import { headersIn, parseTemplate } from "../schemes/template";
import { writeTimestamp } from "../schemes/timestamp";
import type { InboundRequest } from "../types";

function schemeOf(options: CustomOptions) {
  const { header, hash, separator, signatureKey, timestampSource, timestampName, timestampUnit } = options;
  const timeFrom = (source: typeof timestampSource, name = timestampName) =>
    timestampSource === source ? name : undefined;
  return signature({
    header,
    hash,
    separator,
    prefix: (signatureKey && `${signatureKey}=`) + options.prefix,
    encodings: [options.encoding],
    key: options.keyFormat,
    signs: options.signedText.replaceAll("\\n", "\n"),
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

function behaviour(options: CustomOptions) {
  const { typeHeader, typePath, idHeader, idPath } = options;
  const template = parseTemplate(options.signedText);
  const idHeaderIsSigned = headersIn(template).includes(idHeader.toLowerCase());
  return {
    scheme: schemeOf(options),
    type: (request) => read(request, typeHeader, typePath),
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
  reports: "Any other sender, whose signature you describe.",
  setup: {
    where: "The sender's webhook settings",
    steps: [
      "Describe the signature in the connection's options, from the sender's documentation.",
      "Give the sender the URL, and save the shared secret on the connection.",
      "Send one request. If it is rejected, correct the options and recover it.",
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
