import type { Json } from "@/lib/base/json";
import { safeLabel } from "@/lib/base/text";
import type { ShipmentReport } from "@/lib/domain/shipments";

// What a list shows of a payload, so that a row need not be opened. It is read when the list is shown, and not stored.

/** The most values of one payload that are looked at. A list reads the references of 50 payloads at a time. */
const MAX_VALUES = { references: 500, match: 5000 };
const MAX_REFERENCE_LENGTH = 60;
const MAX_EXCERPT_LENGTH = 100;

/** The order and the parcel that a request is about. */
export interface References {
  orderReference: string | null;
  trackingNumber: string | null;
}

interface Field {
  path: string[];
  text: string;
}

/** Lists the strings and numbers in a payload, those nearest to its root first. */
function fieldsOf(root: Json | undefined, limit: number): Field[] {
  const fields: Field[] = [];
  const queue = [{ path: [] as string[], value: root }];
  for (const { path, value } of queue) {
    if (typeof value === "string" || typeof value === "number") fields.push({ path, text: String(value) });
    if (typeof value !== "object" || value === null) continue;
    for (const [key, child] of Object.entries(value).slice(0, limit - queue.length)) {
      queue.push({ path: [...path, key], value: child });
    }
  }
  return fields;
}

/** Writes the end of a path as `order/number`, whatever its case and separators. Positions in lists are left out. */
function nameOf(path: string[]): string {
  const keys = path.filter((key) => !/^\d+$/.test(key)).slice(-2);
  return keys.map((key) => key.toLowerCase().replace(/[^a-z]/g, "")).join("/");
}

/** The usual names of an order's reference. The number that a customer would quote comes before an internal id. */
const ORDER_NAMES = [
  /(^|\/)(customer|external|merchant|purchase|sales|shop)?order\/?(number|no|nr|reference|ref|name)$/,
  /(^|\/)(merchantreference|clientreferenceid|ponumber)$/,
  /(^|\/)(customer|external|merchant|purchase|sales|shop)?order\/?(id)?$/,
  /^((data|result|payload)\/)?reference$/,
];
const TRACKING_NAMES = [/tracking\/?(numbers?|code|no|id)$/, /(^|\/)(awb|waybill|consignment)(number|no)?$/];

function firstNamed(fields: { name: string; text: string }[], names: RegExp[]): string | undefined {
  for (const pattern of names) {
    const found = fields.find(({ name }) => pattern.test(name));
    if (found) return found.text;
  }
}

const shown = (text: string | undefined) => (text === undefined ? null : safeLabel(text, MAX_REFERENCE_LENGTH));

/**
 * Finds the order's reference and the tracking number in a payload. What its provider reads as a shipment comes first.
 * Otherwise they are recognised by the names of their fields.
 */
export function referencesOf(payload: Json | undefined, type = "", reports: ShipmentReport[] = []): References {
  // An event such as `orders/create` has the order itself as its body, so its `number` is the order's.
  const root = /^orders?\b/i.test(type) ? ["order"] : [];
  const fields = fieldsOf(payload, MAX_VALUES.references)
    .filter(({ text }) => text.trim() !== "" && text.length <= MAX_REFERENCE_LENGTH)
    .map(({ path, text }) => ({ name: nameOf(path.length === 1 ? [...root, ...path] : path), text }));
  const [report] = reports;
  const tracked = report?.trackingNumber ?? (report?.scope === "team" ? report.reference : undefined);
  return {
    orderReference: shown(report?.orderReference ?? firstNamed(fields, ORDER_NAMES)),
    trackingNumber: shown(tracked ?? firstNamed(fields, TRACKING_NAMES) ?? report?.reference),
  };
}

const runsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];

/** Finds the first field of a payload that has the searched text, and returns its path and the text around the match. */
export function fieldMatching(payload: Json | undefined, search: string): { path: string; value: string } | null {
  const runs = runsOf(search);
  if (runs.length === 0) return null;
  // A run has only letters and digits, so it needs no escaping.
  const pattern = new RegExp(`(?<![\\p{L}\\p{N}])${runs.join("[^\\p{L}\\p{N}]+")}(?![\\p{L}\\p{N}])`, "iu");
  for (const { path, text } of fieldsOf(payload, MAX_VALUES.match)) {
    const at = text.search(pattern);
    if (at === -1) continue;
    const start = text.length > MAX_EXCERPT_LENGTH ? Math.max(0, at - 20) : 0;
    const value = safeLabel((start > 0 ? "…" : "") + text.slice(start), MAX_EXCERPT_LENGTH);
    return { path: safeLabel(path.join("."), MAX_EXCERPT_LENGTH), value };
  }
  return null;
}
