import type { z } from "zod";
import type { HeaderMap } from "@/lib/base/payload";
import type { Mail } from "@/lib/net/mailer";
import type { OutboundResponse } from "@/lib/net/outbound";

export const CHANNEL_TYPES = ["slack", "teams", "discord", "telegram", "pagerduty", "email"] as const;
export type ChannelType = (typeof CHANNEL_TYPES)[number];

/** What to tell people. `title` and `facts` may hold any text from a payload: `render` makes it harmless. */
export interface Message {
  title: string;
  facts: [label: string, value: string][];
  /** A page of the dashboard. */
  link: string;
  /** The same on every attempt, and for an alert's start and end. */
  key: string;
  /** Only an alert has one. */
  phase?: "start" | "end";
  test?: boolean;
}

/** A destination's own fields, by name. An optional one that is not set is absent. */
export type Fields = Record<string, string>;

export interface Field {
  /** Its name in the API's destination. */
  name: string;
  label: string;
  hint: string;
  /** Never shown again once saved. */
  secret: boolean;
  optional: boolean;
  /** The only values that it takes, where there are few. */
  choices?: readonly string[];
  /** For a value that is given. Its messages never quote the value. */
  schema: z.ZodType<string>;
}

/** `shown` is the body with its secrets masked, for the attempt's history. */
export type RenderedPost = { kind: "http"; url: string; headers: HeaderMap; body: Buffer; shown: string };
export type Rendered = RenderedPost | ({ kind: "mail" } & Required<Mail>);

/** A kind of destination that people read. It describes itself and builds requests; the delivery code sends them. */
export interface Channel {
  type: ChannelType;
  name: string;
  /** How to get the values of the fields, in order. */
  steps: string[];
  fields: Field[];
  /** A pace that the service accepts, and so the rate limit to start a destination with. */
  rate?: { count: number; seconds: number };
  render(message: Message, fields: Fields): Rendered;
  /** Where it sends, without secrets. */
  describeTarget(fields: Fields): string;
  /** The URL that `render` posts to, secrets included. Undefined for mail. */
  urlOf(fields: Fields): string | undefined;
  /** The wait that an answer asks for, where the service does not say it in `Retry-After` alone. */
  retryAfterSeconds?(answer: Pick<OutboundResponse, "statusCode" | "headers" | "body">): number | undefined;
}
