import { z } from "zod";
import { inertMessage } from "./inert";
import { baseUrlField, postJson, underBase } from "./request";
import type { Channel, Fields, Message } from "./types";

const BASE_URL = "https://events.pagerduty.com";
const SEVERITIES = ["critical", "error", "warning", "info"] as const;
const KEY_ERROR = "The integration key must be 32 letters and digits.";

/** PagerDuty's 429 does not say how long to wait, and its rate limit is counted per minute. */
const THROTTLED_SECONDS = 60;

const urlOf = ({ baseUrl }: Fields) => underBase(baseUrl || BASE_URL, "/v2/enqueue");

function trigger(message: Message, { severity }: Fields) {
  const { title, facts, link } = inertMessage(message);
  return {
    event_action: "trigger",
    payload: {
      summary: title,
      source: new URL(link).host,
      severity: message.test ? "info" : severity || "error",
      custom_details: Object.fromEntries(facts),
    },
    client: "Hookyard",
    client_url: link,
    links: [{ href: link, text: "Open in Hookyard" }],
  };
}

export const pagerduty: Channel = {
  type: "pagerduty",
  name: "PagerDuty",
  steps: ["Open the service's Integrations tab and add Events API v2.", "Copy its integration key."],
  fields: [
    {
      name: "routingKey",
      label: "Integration key",
      hint: "32 characters, from the service's Events API v2 integration.",
      secret: true,
      optional: false,
      schema: z.string(KEY_ERROR).regex(/^[A-Za-z0-9]{32}$/, KEY_ERROR),
    },
    {
      name: "severity",
      label: "Severity",
      hint: "The severity of the PagerDuty alerts that Hookyard opens. The default is error. Test events always use info.",
      secret: false,
      optional: true,
      choices: SEVERITIES,
      schema: z.enum(SEVERITIES, `The severity must be one of ${SEVERITIES.join(", ")}.`),
    },
    baseUrlField(`For an account in the EU, use https://events.eu.pagerduty.com. The default is ${BASE_URL}.`),
  ],
  rate: { count: 120, seconds: 60 },
  urlOf,
  describeTarget: ({ baseUrl }) => new URL(baseUrl || BASE_URL).host,

  render(message, fields) {
    const event = {
      dedup_key: message.key,
      ...(message.phase === "end" ? { event_action: "resolve" } : trigger(message, fields)),
    };
    return postJson(urlOf(fields), { routing_key: fields.routingKey, ...event }, { routing_key: "••••", ...event });
  },

  retryAfterSeconds: ({ statusCode, headers }) =>
    statusCode === 429 && headers["retry-after"] === undefined ? THROTTLED_SECONDS : undefined,

  refusal({ statusCode, body }) {
    if (statusCode !== 400) return undefined;
    if (/invalid routing key/i.test(body.toString())) {
      const reason = "PagerDuty does not know this integration key. Copy it again from the service's integration.";
      return { permanent: "destination", reason };
    }
    return { permanent: "message", reason: "PagerDuty refused this event as invalid, so it is not retried." };
  },
};
