import { z } from "zod";
import { CHANNEL_TYPES, CHANNELS, channelFor, type Channel, type Fields } from "@/lib/channels";
import { TRANSPORT_TYPES, TRANSPORTS, transportFor } from "@/lib/transports";

export const DESTINATION_TYPES = ["http", ...TRANSPORT_TYPES, "pull", ...CHANNEL_TYPES, "listener"] as const;

/** Describes a type of destination, as far as is needed to validate and save one. */
export type Kind = Pick<Channel, "name" | "steps" | "fields" | "rate" | "describeTarget" | "urlOf"> & {
  type: (typeof DESTINATION_TYPES)[number];
  /** The field that decides which host is called, if that is neither `url` nor `baseUrl`. */
  hostField?: string;
};

export const httpUrl = z
  .string()
  // The URL parser silently drops or converts these characters, so the request would not go where the text says.
  .regex(/^[^\s\p{Cc}\\]*$/u, "must not contain spaces, line breaks or backslashes")
  .refine(
    (text) => /^https?:\/\/[^/]/i.test(text) && URL.canParse(text),
    "must be a full address that starts with https:// or http://",
  );

const http: Kind = {
  type: "http",
  name: "HTTP",
  steps: [],
  fields: [
    {
      name: "url",
      label: "URL",
      hint: "Each event is sent here as a signed request. Viewers see only its host.",
      secret: false,
      optional: false,
      schema: httpUrl,
    },
  ],
  urlOf: ({ url }) => url,
  // The query is left out, because it often carries a token and the target is stored with every attempt.
  describeTarget({ url = "" }) {
    const { origin, pathname } = new URL(url);
    return origin + pathname;
  },
};

const listener: Kind = {
  type: "listener",
  name: "Listener",
  steps: [],
  fields: [],
  urlOf: () => undefined,
  describeTarget: () => "hookyard listen",
};

const pull: Kind = {
  type: "pull",
  name: "Pull",
  steps: [
    "Create the destination. It needs no address, so it suits a consumer behind a firewall.",
    "Have your program fetch its deliveries and acknowledge them through the API. Its page shows the two calls.",
  ],
  fields: [],
  urlOf: () => undefined,
  describeTarget: () => "Fetched through the API",
};

/** The types that a user can create. A listener is only created by `hookyard listen`. */
export const KINDS: readonly Kind[] = [http, ...TRANSPORTS, pull, ...CHANNELS];

export const kindOf = (type: string): Kind =>
  channelFor(type) ?? transportFor(type) ?? [listener, pull].find((kind) => kind.type === type) ?? http;

export const nonSecretFields = (kind: Kind, fields: Fields): Fields =>
  Object.fromEntries(
    kind.fields.filter(({ name, secret }) => !secret && name in fields).map(({ name }) => [name, fields[name]!]),
  );
