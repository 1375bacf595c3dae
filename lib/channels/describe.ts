import { textAt, type Json } from "@/lib/base/json";
import type { ShipmentReport, ShipmentStatus } from "@/lib/domain/shipments";
import { providerName } from "@/lib/providers";
import { formatExpected } from "@/lib/providers/expected-date";
import type { EventView } from "@/lib/rules/event-view";
import type { Message } from "./types";

type Fact = [label: string, value: string | undefined];

const STATUS_WORDS: Record<Exclude<ShipmentStatus, "unknown">, string> = {
  pending: "awaiting pickup",
  picked_up: "picked up",
  in_transit: "in transit",
  out_for_delivery: "out for delivery",
  ready_for_pickup: "ready for pickup",
  delivered: "delivered",
  held: "held",
  cleared: "cleared",
  exception: "delivery problem",
  returned: "returned to sender",
  cancelled: "cancelled",
};

const MAX_LISTED_SHIPMENTS = 5;

/**
 * A message quotes only these fields from a payload of unknown shape, so that addresses and tokens stay out of chats.
 */
const QUOTED_FIELDS = [
  "Text",
  "Message",
  "Title",
  "Summary",
  "Status",
  "Action",
  "Reference",
  "Amount",
  "Currency",
  "Id",
];
const PATH_PREFIXES = ["data.object.", "data.", "payload.", "result.", ""];
const MAX_QUOTED_FIELDS = 5;

const withValues = (facts: Fact[]) => facts.filter((fact): fact is [string, string] => Boolean(fact[1]));

function utc(time: Date | string | undefined): string | undefined {
  const date = new Date(time ?? NaN);
  return Number.isNaN(date.getTime()) ? undefined : `${date.toISOString().slice(0, -8).replace("T", " ")} UTC`;
}

/** Formats `RECIPIENT_NOT_AVAILABLE` or `Recipient not available` for use in the middle of a sentence. */
function asWords(text: string): string {
  if (/^\S+$/.test(text)) return text.replaceAll("_", " ").toLowerCase();
  return text.replace(/^\p{Lu}(?=\p{Ll})/u, (first) => first.toLowerCase());
}

function stateOf({ status, providerStatus, reason }: ShipmentReport): string {
  let state = status === "unknown" ? asWords(providerStatus) || "updated" : STATUS_WORDS[status];
  if (status === "exception" && /fail/i.test(providerStatus)) state = "delivery failed";
  return reason ? `${state}, ${asWords(reason)}` : state;
}

const numberOf = (report: ShipmentReport) => report.trackingNumber ?? report.reference;

function aboutShipment(report: ShipmentReport, sender: string): { title: string; facts: Fact[] } {
  return {
    title: `${report.carrier ?? sender} ${numberOf(report)}: ${stateOf(report)}`,
    facts: [
      ["Order", report.orderReference],
      ["Place", report.place],
      ["Expected", report.expectedAt && formatExpected(report.expectedAt)],
      ["Signed by", report.proof?.signedBy],
      ["Time", utc(report.occurredAt)],
    ],
  };
}

function aboutShipments(reports: ShipmentReport[], sender: string): { title: string; facts: Fact[] } {
  const listed = reports.slice(0, MAX_LISTED_SHIPMENTS);
  const rest = reports.length - listed.length;
  return {
    title: `${sender}: updates on ${reports.length} shipments`,
    facts: [
      ...listed.map((report, index): Fact => [`Shipment ${index + 1}`, `${numberOf(report)}, ${stateOf(report)}`]),
      ["Not listed", rest > 0 ? `${rest} more` : undefined],
    ],
  };
}

function aboutPayload(event: EventView, sender: string): { title: string; facts: Fact[] } {
  const find = (label: string) =>
    PATH_PREFIXES.map((prefix) => textAt(event.payload.value, prefix + label.toLowerCase())).find(Boolean);
  const quoted = withValues(QUOTED_FIELDS.map((label) => [label, find(label)])).slice(0, MAX_QUOTED_FIELDS);
  return { title: `${sender}: ${event.type}`, facts: [...quoted, ["Received", utc(event.receivedAt)]] };
}

function describeAlert(alert: Json | undefined, event: EventView, link: string): Message {
  const page = textAt(alert, "link");
  return {
    title: textAt(alert, "title") ?? event.type,
    facts: withValues([
      ["Detail", textAt(alert, "detail")],
      ["About", textAt(alert, "subject.name")],
      ["Started", utc(textAt(alert, "startedAt"))],
      ["Ended", utc(textAt(alert, "endedAt"))],
    ]),
    link: page && URL.canParse(page, link) ? new URL(page, link).href : link,
    key: textAt(alert, "id") ?? event.id,
    phase: textAt(alert, "phase") === "end" ? "end" : "start",
  };
}

function summarise(event: EventView, reports: ShipmentReport[], sender: string): { title: string; facts: Fact[] } {
  const [first] = reports;
  if (!first) return aboutPayload(event, sender);
  return reports.length === 1 ? aboutShipment(first, sender) : aboutShipments(reports, sender);
}

/** Builds the human-readable message for an event. `link` is the URL of the event's page in the dashboard. */
export function describeEvent(event: EventView, link: string): Message {
  if (event.kind === "alert") return describeAlert(event.payload.json, event, link);
  const sender = event.connectionId === null ? "Hookyard" : providerName(event.provider);
  const reports = event.shipments();
  const { title, facts } = summarise(event, reports, sender);
  const warning: Fact = ["Warning", event.verified ? undefined : "The sender of this event was not verified."];
  const origin: Fact = ["Event", reports.length > 0 ? `${event.type} from ${sender}` : undefined];
  return { title, facts: withValues([warning, ...facts, origin]), link, key: event.id, test: event.kind === "test" };
}
