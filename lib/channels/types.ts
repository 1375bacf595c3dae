import type { z } from "zod";
import type { HeaderMap } from "@/lib/base/payload";
import type { Mail } from "@/lib/net/mailer";
import type { OutboundResponse } from "@/lib/net/outbound";

export const CHANNEL_TYPES = ["slack", "teams", "discord", "telegram", "pagerduty", "email"] as const;
export type ChannelType = (typeof CHANNEL_TYPES)[number];

/**
 * A message for people to read. `title` and `facts` may hold untrusted text from a payload, which `render` sanitises.
 */
export interface Message {
  title: string;
  facts: [label: string, value: string][];
  /** The URL of a page in the dashboard. */
  link: string;
  /** A deduplication key. It is the same on every attempt, and for an alert's start and end. */
  key: string;
  /** Set only for alerts. */
  phase?: "start" | "end";
  test?: boolean;
}

/** The values of a destination's channel fields, by name. An optional field that is not set is absent. */
export type Fields = Record<string, string>;

export interface Field {
  /** The field's name on a destination in the API. */
  name: string;
  label: string;
  hint: string;
  /** True if the value is never shown again once it is saved. */
  secret: boolean;
  optional: boolean;
  /** The allowed values, if the field is a choice from a list. */
  choices?: readonly string[];
  /** Validates the value when one is given. Its messages must never quote the value, which may be a secret. */
  schema: z.ZodType<string>;
}

/** `historyBody` is the body with its secrets masked, which is stored with the attempt. */
export type RenderedPost = { kind: "http"; url: string; headers: HeaderMap; body: Buffer; historyBody: string };
export type Rendered = RenderedPost | ({ kind: "mail" } & Required<Mail>);

/** A failure that no retry can mend. */
export interface Refusal {
  /** `message` fails this delivery at once. `destination` disables the destination, whose deliveries then wait. */
  permanent: "message" | "destination";
  /** Tells the user what happened and what to change. */
  reason: string;
}

/** The service says that messages must now go elsewhere. The changed fields are saved, and the message is sent again. */
export interface Move {
  fields: Fields;
  reason: string;
}

type Response = Pick<OutboundResponse, "statusCode" | "headers" | "body">;

/**
 * A type of destination that people read, such as Slack or email. A channel describes its settings and builds requests,
 * and lib/delivery sends them.
 */
export interface Channel {
  type: ChannelType;
  name: string;
  /** The set-up steps that tell a user how to get the values of the fields. */
  steps: string[];
  fields: Field[];
  /** A rate that the service accepts. It is the default rate limit of a new destination. */
  rate?: { count: number; seconds: number };
  render(message: Message, fields: Fields): Rendered;
  /** Describes where messages go, without revealing secrets. */
  describeTarget(fields: Fields): string;
  /** The URL that `render` posts to, secrets included. Undefined for mail. */
  urlOf(fields: Fields): string | undefined;
  /**
   * Returns how long a response asks us to wait, for a service that does not rely on the `Retry-After` header alone.
   */
  retryAfterSeconds?(response: Response): number | undefined;
  /** Reads a response that is not a success. Returns undefined for a failure that is worth retrying. */
  refusal?(response: Response): Refusal | undefined;
  move?(response: Response): Move | undefined;
}
