import { createHash } from "node:crypto";
import { valueAt, type Json } from "@/lib/base/json";
import { storable } from "@/lib/base/text";
import { byTime } from "@/lib/domain/shipment-status";
import { SHIPMENT_STATUSES, type Scan, type ShipmentReport, type ShipmentStatus } from "@/lib/domain/shipments";
import { readTime } from "./times";

const MAX_REFERENCE = 200;
const MAX_TEXT = 500;
const MAX_URL = 2000;
const MAX_PROOF_URLS = 20;
const MAX_OTHER_REFERENCES = 20;
/** Of a longer history, only the latest steps are kept. */
export const MAX_HISTORY = 100;
/** One event reports on at most this many parcels, and at most this many steps of a history are read. */
const MAX_ITEMS = 1000;

type Found = Json | undefined;

/**
 * What an event says about one parcel, as read from its body and not yet validated. Any value may be missing or have
 * the wrong type.
 */
interface RawReport extends RawScan {
  reference: Found;
  orderReference?: Found;
  trackingNumber?: Found;
  otherReferences?: Found[];
  carrier?: Found;
  /** True if the event only revises the expected date. */
  estimateOnly?: boolean;
  expectedAt?: Found;
  signedBy?: Found;
  proofUrls?: Found[];
  /** The steps that the payload lists, in any order. A step without a time is ignored. */
  history?: RawScan[];
}

/** One status of a parcel, as read from a body. */
export interface RawScan {
  /** The vendor's own word for the status. If it is missing, the event's type is reported in its place. */
  word: Found;
  /** Overrides the status that `word` maps to. */
  status?: ShipmentStatus;
  /** When it happened. The default is the time of arrival. */
  time?: Found;
  /** The parts of the location, from the smallest to the largest, such as city, state and country. */
  place?: Found[];
  /** Used only if the status is one of `WITH_REASON`. */
  reason?: Found;
}

/** Returns the value at a dotted path, or the root value if no path is given. */
export type Reader = (path?: string) => Found;

export const readerOf =
  (root: Found): Reader =>
  (path) =>
    path === undefined ? root : valueAt(root, path);

export const listOf = (value: Found): Json[] => (Array.isArray(value) ? value : []);

/** Returns a reader for each item of a list. */
export const itemsOf = (list: Found): Reader[] => listOf(list).slice(0, MAX_ITEMS).map(readerOf);

/**
 * Returns a reader for the list item with the latest time at `path`, because some vendors list scans oldest first and
 * others newest first. The last item wins a tie.
 */
export function latestOf(list: Found, path: string): Reader {
  let latest: { item?: Json; time: number } = { time: 0 };
  for (const item of listOf(list)) {
    const time = readTime(valueAt(item, path))?.getTime() ?? 0;
    if (time >= latest.time) latest = { item, time };
  }
  return readerOf(latest.item);
}

export interface ShipmentMapping {
  /** Tells readers of the manual which fields hold the reference, the time and the status. */
  summary: string;
  scope: ShipmentReport["scope"];
  /** True if the vendor's time says when the request was sent, and not when the status changed. */
  timeOfSending?: boolean;
  /** Maps the vendor's status words to Hookyard's, where they differ. Case and separators are ignored. */
  statuses: Record<string, ShipmentStatus>;
  /** For the manual: the finer statuses that `read` looks up, which override those in `statuses`. */
  subStatuses?: Record<string, ShipmentStatus>;
  read(at: Reader, type: string): RawReport | RawReport[] | undefined;
}

const WITH_REASON: ShipmentStatus[] = ["exception", "held", "returned", "cancelled", "unknown"];

const normalise = (word: string) => word.toLowerCase().replace(/[\s_.\-/]+/g, "");

const normalisedTables = new WeakMap<ShipmentMapping["statuses"], Map<string, ShipmentStatus>>();

/** Maps a vendor's word to a status. Returns undefined if the table does not have the word. */
export function lookUp(word: Found, statuses: ShipmentMapping["statuses"]): ShipmentStatus | undefined {
  if (!normalisedTables.has(statuses)) {
    normalisedTables.set(
      statuses,
      new Map(Object.entries(statuses).map(([theirs, ours]) => [normalise(theirs), ours])),
    );
  }
  return normalisedTables.get(statuses)!.get(normalise(textOf(word) ?? ""));
}

const OUR_WORDS = Object.fromEntries(SHIPMENT_STATUSES.map((status) => [status, status]));

const trimmed = (value: Found): string =>
  typeof value === "string" || typeof value === "number" ? String(value).trim() : "";

const textOf = (value: Found, max = MAX_TEXT): string | undefined => storable(trimmed(value), max) || undefined;

/**
 * Returns a storable reference. One that had to be truncated or cleaned ends in a hash of the original, so that two
 * parcels never merge.
 */
function referenceOf(value: Found): string | undefined {
  const text = trimmed(value);
  if (storable(text, MAX_REFERENCE) === text) return text || undefined;
  const suffix = `~${createHash("sha256").update(text, "utf16le").digest("hex").slice(0, 12)}`;
  return storable(text, MAX_REFERENCE - suffix.length) + suffix;
}

function proofOf(raw: RawReport): ShipmentReport["proof"] {
  const signedBy = textOf(raw.signedBy);
  const links = (raw.proofUrls ?? [])
    .map(trimmed)
    .filter((url) => url.length <= MAX_URL && /^https?:\/\/[^\s\p{Cc}\p{Cs}]+$/iu.test(url));
  const urls = [...new Set(links)].slice(0, MAX_PROOF_URLS);
  if (signedBy === undefined && urls.length === 0) return undefined;
  return { ...(signedBy && { signedBy }), ...(urls.length > 0 && { urls }) };
}

function withoutUndefined<Fields extends object>(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;
}

function stateOf(raw: RawScan, mapping: ShipmentMapping, fallbackWord: string): Omit<Scan, "occurredMs"> {
  const word = textOf(raw.word, MAX_REFERENCE);
  const status = raw.status ?? lookUp(word, mapping.statuses) ?? lookUp(word, OUR_WORDS) ?? "unknown";
  return withoutUndefined({
    status,
    providerStatus: word ?? fallbackWord,
    place: textOf(raw.place?.flatMap((part) => textOf(part) ?? []).join(", ")),
    reason: WITH_REASON.includes(status) ? textOf(raw.reason) : undefined,
  });
}

/**
 * Returns the payload's history, oldest first. Its latest step is normally the one that the report describes, often
 * with a slightly different time. That step is returned as `scanMs`, so that it is not shown twice.
 */
function historyOf(raw: RawReport, mapping: ShipmentMapping, status: ShipmentStatus, occurredAt: Date) {
  const scans = (raw.history ?? []).flatMap((scan) => {
    const time = readTime(scan.time);
    if (time === undefined || textOf(scan.word) === undefined) return [];
    return { ...stateOf(scan, mapping, ""), occurredMs: time.getTime() };
  });
  scans.sort(byTime);
  const scanMs = scans.at(-1)?.status === status ? scans.pop()?.occurredMs : undefined;
  return {
    history: scans.length > 0 ? scans.slice(-MAX_HISTORY) : undefined,
    scanMs: scanMs === occurredAt.getTime() ? undefined : scanMs,
  };
}

function reportOf(raw: RawReport, mapping: ShipmentMapping, type: string, receivedAt: Date): ShipmentReport[] {
  const reference = referenceOf(raw.reference);
  if (reference === undefined) return [];
  const state = stateOf(raw, mapping, storable(type, MAX_REFERENCE));
  const time = readTime(raw.time);
  const occurredAt = time ?? receivedAt;
  const others = (raw.otherReferences ?? []).slice(0, MAX_OTHER_REFERENCES).flatMap((each) => referenceOf(each) ?? []);
  return [
    withoutUndefined({
      reference,
      scope: mapping.scope,
      ...state,
      occurredAt,
      vendorTimed: time !== undefined && !mapping.timeOfSending,
      estimateOnly: raw.estimateOnly || undefined,
      orderReference: referenceOf(raw.orderReference),
      trackingNumber: referenceOf(raw.trackingNumber),
      otherReferences: others.length > 0 ? others : undefined,
      carrier: textOf(raw.carrier, MAX_REFERENCE),
      expectedAt: textOf(raw.expectedAt, MAX_REFERENCE),
      proof: proofOf(raw),
      ...historyOf(raw, mapping, state.status, occurredAt),
    }),
  ];
}

export function reportsOf(mapping: ShipmentMapping, body: Found, type: string, receivedAt: Date): ShipmentReport[] {
  const rawReports = [mapping.read(readerOf(body), type) ?? []].flat().slice(0, MAX_ITEMS);
  return rawReports.flatMap((raw) => reportOf(raw, mapping, type, receivedAt));
}
