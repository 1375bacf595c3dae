import { z } from "zod";
import { SECOND } from "@/lib/base/clock";
import { messageOf } from "@/lib/base/errors";
import { decodeHeaders } from "@/lib/base/payload";
import { withTimeout } from "@/lib/base/timeout";
import type { Fields } from "@/lib/channels";
import { matching } from "@/lib/channels/request";
import { describeFailure } from "@/lib/net/failure";
import type { Outbound } from "@/lib/net/outbound";
import { AmqpConnection, BrokerUnreachable, type Publication } from "./amqp-connection";
import type { EventMessage, Transport, TransportResult } from "./types";

const URL_ERROR =
  "The broker URL must look like amqps://user:password@host/vhost, with special characters percent-encoded.";
/** AMQP allows this many bytes in a name or a property. */
const MAX_NAME_BYTES = 255;

const connections = new WeakMap<Outbound, Map<string, AmqpConnection>>();

function connectionFor(outbound: Outbound, destinationId: string, url: string): AmqpConnection {
  const open = connections.get(outbound) ?? new Map<string, AmqpConnection>();
  connections.set(outbound, open);
  const key = `${destinationId} ${url}`;
  const connection = open.get(key) ?? new AmqpConnection(outbound, new URL(url), () => open.delete(key));
  open.set(key, connection);
  return connection;
}

/** Cuts text to the length of an AMQP name, at the end of a character. */
const shortName = (text: string): string =>
  text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_NAME_BYTES)).read);

function publicationOf(message: EventMessage, { exchange = "", routingKey }: Fields): Publication {
  const { "content-type": contentType, ...headers } = decodeHeaders(message.headers);
  const type = shortName(message.eventType);
  const options = {
    persistent: true,
    messageId: message.eventId,
    type,
    timestamp: Math.floor(message.receivedAt.getTime() / SECOND),
    contentType: contentType && shortName(contentType),
    appId: "hookyard",
    headers: Object.fromEntries(Object.entries(headers).filter(([name]) => name.length <= MAX_NAME_BYTES)),
  };
  return { exchange, routingKey: routingKey ?? type, body: message.body, options };
}

const routeInWords = ({ exchange, routingKey }: Pick<Publication, "exchange" | "routingKey">): string =>
  `${exchange ? `exchange ${exchange}` : "the default exchange"} with routing key ${routingKey}`;

/** Of an error's message, only the broker's own words are passed on, because the rest may name an internal address. */
function describeError(error: unknown, host: string): string {
  const message = messageOf(error);
  const fromNetwork = typeof (error as { code?: unknown }).code === "string";
  if (error instanceof BrokerUnreachable) return message;
  if (fromNetwork) return describeFailure(error, host).replace("http://", "amqp://");
  if (/^Handshake terminated by server: 403/.test(message)) return "The broker refused the user or password.";
  if (/^Expected ConnectionOpenOk/.test(message)) return "The virtual host does not exist, or the user may not use it.";
  if (/nacked/.test(message)) return "The broker refused the message, as it does when a queue is full.";
  const brokerText = /with message "(.*)"$/s.exec(message)?.[1];
  if (brokerText) return `The broker refused the message: ${brokerText}.`;
  return `${host} closed the connection before it confirmed the message. Check that it speaks AMQP 0-9-1 on this port.`;
}

function brokerOf({ url = "" }: Fields): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

const NAME = /^[ -~]{1,255}$/;

export const rabbitmq: Transport = {
  type: "rabbitmq",
  name: "RabbitMQ",
  steps: [
    "Declare a durable queue, and bind it to an exchange if you use one. Hookyard declares nothing.",
    "Create a user that has the write permission on that exchange.",
  ],
  fields: [
    {
      name: "url",
      label: "Broker URL",
      hint: "Such as amqps://user:password@broker.example.com/vhost. Use amqp:// for a broker without TLS.",
      secret: true,
      optional: false,
      schema: z
        .string(URL_ERROR)
        .refine((text) => /^amqps?:\/\/[^\s/?#]+(\/[^\s/?#@]*)?$/.test(text) && URL.canParse(text), URL_ERROR),
    },
    {
      name: "exchange",
      label: "Exchange",
      hint: "Leave it empty to publish straight to the queue that the routing key names.",
      secret: false,
      optional: true,
      schema: matching(NAME, "The exchange must be a name of at most 255 ASCII characters."),
    },
    {
      name: "routingKey",
      label: "Routing key",
      hint: "The default is the event's type, which suits a topic exchange.",
      secret: false,
      optional: true,
      schema: matching(NAME, "The routing key must be at most 255 ASCII characters."),
    },
  ],
  hostField: "url",
  urlOf: brokerOf,
  describeTarget: (fields) => [brokerOf(fields), fields.exchange ?? fields.routingKey].filter(Boolean).join(", "),

  preview(message, fields) {
    const { exchange, routingKey } = publicationOf(message, fields);
    return {
      details: [
        ["Exchange", exchange || "(default)"],
        ["Routing key", routingKey],
      ],
    };
  },

  send({ outbound }, message, fields, timeoutMs) {
    const { url = "" } = fields;
    const { host } = new URL(url);
    const publication = publicationOf(message, fields);
    const connection = connectionFor(outbound, message.destinationId, url);
    const published = connection.publish(publication).then(
      ({ routed }): TransportResult =>
        routed
          ? { confirmation: `The broker confirmed the message, through ${routeInWords(publication)}.` }
          : { error: `The broker returned the message, because no queue is bound to ${routeInWords(publication)}.` },
      (error) => ({
        error: describeError(error, host),
        permanent: /is larger than (configured )?max size/.test(messageOf(error)),
      }),
    );
    return withTimeout(timeoutMs, published, () => {
      const cause = connection.blockedBy ? ` The broker is blocking publishers: ${connection.blockedBy}.` : "";
      connection.destroy();
      return { error: `Timed out: ${host} did not confirm the message within ${timeoutMs / SECOND} s.${cause}` };
    });
  },
};
