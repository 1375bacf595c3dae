import { textAt, type Json } from "@/lib/base/json";
import type { ShipmentReport, ShipmentStatus } from "@/lib/domain/shipments";
import { providerName } from "@/lib/providers";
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

/** Only these are quoted from a payload of unknown shape, so that addresses and tokens stay out of a chat. */
const TELLING_FIELDS = [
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
const USUAL_PLACES = ["data.object.", "data.", "payload.", "result.", ""];
const MAX_TELLING_FIELDS = 5;

const given = (facts: Fact[]) => facts.filter((fact): fact is [string, string] => Boolean(fact[1]));

function utc(time: Date | string | undefined): string | undefined {
  const date = new Date(time ?? NaN);
  return Number.isNaN(date.getTime()) ? undefined : `${date.toISOString().slice(0, -8).replace("T", " ")} UTC`;
}

/** `RECIPIENT_NOT_AVAILABLE` and `Recipient not available` both become part of a sentence. */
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
      ["Expected", report.expectedAt],
      ["Signed by", report.proof?.signedBy],
      ["Time", utc(report.occurredAt)],
    ],
  };
}

function aboutShipments(reports: ShipmentReport[], sender: string): { title: string; facts: Fact[] } {
  const listed = reports.slice(0, MAX_LISTED_SHIPMENTS);
  const rest = reports.length - listed.length;
  return {
    title: `${sender}: news of ${reports.length} shipments`,
    facts: [
      ...listed.map((report, index): Fact => [`Shipment ${index + 1}`, `${numberOf(report)}, ${stateOf(report)}`]),
      ["Not listed", rest > 0 ? `${rest} more` : undefined],
    ],
  };
}

function aboutPayload(event: EventView, sender: string): { title: string; facts: Fact[] } {
  const find = (label: string) =>
    USUAL_PLACES.map((place) => textAt(event.payload.value, place + label.toLowerCase())).find(Boolean);
  const telling = given(TELLING_FIELDS.map((label) => [label, find(label)])).slice(0, MAX_TELLING_FIELDS);
  return { title: `${sender}: ${event.type}`, facts: [...telling, ["Received", utc(event.receivedAt)]] };
}

function describeAlert(alert: Json | undefined, event: EventView, link: string): Message {
  const page = textAt(alert, "link");
  return {
    title: textAt(alert, "title") ?? event.type,
    facts: given([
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

/** What to tell people about an event whose page is at `link`. */
export function describeEvent(event: EventView, link: string): Message {
  if (event.kind === "alert") return describeAlert(event.payload.json, event, link);
  const sender = event.connectionId === null ? "Hookyard" : providerName(event.provider);
  const reports = event.shipments();
  const [first, second] = reports;
  const { title, facts } = !first
    ? aboutPayload(event, sender)
    : second
      ? aboutShipments(reports, sender)
      : aboutShipment(first, sender);
  const warning: Fact = ["Warning", event.verified ? undefined : "The sender of this event was not verified."];
  const origin: Fact = ["Event", first && `${event.type} from ${sender}`];
  return { title, facts: given([warning, ...facts, origin]), link, key: event.id, test: event.kind === "test" };
}
