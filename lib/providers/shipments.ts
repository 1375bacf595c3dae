import { createHash } from "node:crypto";
import { valueAt, type Json } from "@/lib/base/json";
import { storable } from "@/lib/base/text";
import { SHIPMENT_STATUSES, type ShipmentReport, type ShipmentStatus } from "@/lib/domain/shipments";
import { readTime } from "./times";

const MAX_REFERENCE = 200;
const MAX_TEXT = 500;
const MAX_URL = 2000;
const MAX_PROOF_URLS = 20;

type Found = Json | undefined;

/** What an event says of one parcel, as found in its body. Anything may be missing, or of the wrong kind. */
interface Sighting {
  reference: Found;
  /** The vendor's word for the status. Without one, the event's type stands in. */
  word: Found;
  /** Where something other than the word decides the status. */
  status?: ShipmentStatus;
  /** Without one, the time is that of arrival. */
  time?: Found;
  orderReference?: Found;
  trackingNumber?: Found;
  carrier?: Found;
  /** From the smallest part to the largest. */
  place?: Found[];
  /** Kept only where the status is one that has a reason. */
  reason?: Found;
  expectedAt?: Found;
  signedBy?: Found;
  proofUrls?: Found[];
}

/** Reads a dotted path, or without one the whole. */
export type Reader = (path?: string) => Found;

export const readerOf =
  (root: Found): Reader =>
  (path) =>
    path === undefined ? root : valueAt(root, path);

export const listOf = (value: Found): Json[] => (Array.isArray(value) ? value : []);

/** The item of a list with the latest time at `path`, as vendors order their scans either way. The last wins a tie. */
export function latestOf(list: Found, path: string): Reader {
  let latest: { item?: Json; time: number } = { time: 0 };
  for (const item of listOf(list)) {
    const time = readTime(valueAt(item, path))?.getTime() ?? 0;
    if (time >= latest.time) latest = { item, time };
  }
  return readerOf(latest.item);
}

export interface ShipmentMapping {
  /** The reference and the time, in words for the manual. */
  summary: string;
  scope: ShipmentReport["scope"];
  /** The time says when the request was sent, and not when the thing happened. */
  timeOfSending?: boolean;
  /** The vendor's words that are not among ours. Case and separators do not count. */
  statuses: Record<string, ShipmentStatus>;
  read(at: Reader, type: string): Sighting | Sighting[] | undefined;
}

const WITH_REASON: ShipmentStatus[] = ["exception", "held", "returned", "cancelled", "unknown"];

const squash = (word: string) => word.toLowerCase().replace(/[\s_.\-/]+/g, "");

const squashed = new WeakMap<ShipmentMapping["statuses"], Map<string, ShipmentStatus>>();

/** Undefined for a word that the table does not have. */
export function lookUp(word: Found, statuses: ShipmentMapping["statuses"]): ShipmentStatus | undefined {
  if (!squashed.has(statuses)) {
    squashed.set(statuses, new Map(Object.entries(statuses).map(([theirs, ours]) => [squash(theirs), ours])));
  }
  return squashed.get(statuses)!.get(squash(textOf(word) ?? ""));
}

const OUR_WORDS = Object.fromEntries(SHIPMENT_STATUSES.map((status) => [status, status]));

const trimmed = (value: Found): string =>
  typeof value === "string" || typeof value === "number" ? String(value).trim() : "";

const textOf = (value: Found, max = MAX_TEXT): string | undefined => storable(trimmed(value), max) || undefined;

/** A reference that had to be cut or mended ends in a hash of the whole, so that two parcels never merge. */
function referenceOf(value: Found): string | undefined {
  const text = trimmed(value);
  if (storable(text, MAX_REFERENCE) === text) return text || undefined;
  const mark = `~${createHash("sha256").update(text, "utf16le").digest("hex").slice(0, 12)}`;
  return storable(text, MAX_REFERENCE - mark.length) + mark;
}

function proofOf(sighting: Sighting): ShipmentReport["proof"] {
  const signedBy = textOf(sighting.signedBy);
  const links = (sighting.proofUrls ?? [])
    .map(trimmed)
    .filter((url) => url.length <= MAX_URL && /^https?:\/\/[^\s\p{Cc}\p{Cs}]+$/iu.test(url));
  const urls = [...new Set(links)].slice(0, MAX_PROOF_URLS);
  if (signedBy === undefined && urls.length === 0) return undefined;
  return { ...(signedBy && { signedBy }), ...(urls.length > 0 && { urls }) };
}

function reportOf(sighting: Sighting, mapping: ShipmentMapping, type: string, receivedAt: Date): ShipmentReport[] {
  const reference = referenceOf(sighting.reference);
  if (reference === undefined) return [];
  const word = textOf(sighting.word, MAX_REFERENCE);
  const status = sighting.status ?? lookUp(word, mapping.statuses) ?? lookUp(word, OUR_WORDS) ?? "unknown";
  const time = readTime(sighting.time);
  const details = {
    orderReference: referenceOf(sighting.orderReference),
    trackingNumber: referenceOf(sighting.trackingNumber),
    carrier: textOf(sighting.carrier, MAX_REFERENCE),
    place: textOf(sighting.place?.flatMap((part) => textOf(part) ?? []).join(", ")),
    reason: WITH_REASON.includes(status) ? textOf(sighting.reason) : undefined,
    expectedAt: textOf(sighting.expectedAt, MAX_REFERENCE),
    proof: proofOf(sighting),
  };
  return [
    {
      reference,
      scope: mapping.scope,
      status,
      providerStatus: word ?? storable(type, MAX_REFERENCE),
      occurredAt: time ?? receivedAt,
      vendorTimed: time !== undefined && !mapping.timeOfSending,
      ...Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)),
    },
  ];
}

export function reportsOf(mapping: ShipmentMapping, body: Found, type: string, receivedAt: Date): ShipmentReport[] {
  const sightings = [mapping.read(readerOf(body), type) ?? []].flat();
  return sightings.flatMap((sighting) => reportOf(sighting, mapping, type, receivedAt));
}
