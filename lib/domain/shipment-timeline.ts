import { advance, byTime, NO_PROGRESS } from "./shipment-status";
import type { Scan, ShipmentReport, ShipmentStatus } from "./shipments";

/** What a timeline entry records besides its status and time. */
export interface EntryDetail extends Omit<ShipmentReport, "reference" | "scope" | "status" | "occurredAt" | "history"> {
  provider: string;
  connectionId: string;
}

export interface Entry {
  status: ShipmentStatus;
  occurredMs: number;
  eventId: string;
  detail: EntryDetail;
  history?: Scan[] | null;
}

/** One line of a timeline: all the entries that reported the same update, earliest first. */
export type TimelineItem = [Entry, ...Entry[]];

const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);

const normalisedStatusText = ({ detail }: Entry): string => detail.providerStatus.toLowerCase().replace(/[\s_-]/g, "");

/**
 * Sorts entries for a timeline. The event id is the last tie-breaker, because only it depends on the order of arrival.
 */
const byTimelineOrder = (a: Entry, b: Entry): number =>
  byTime(a, b) ||
  byText(normalisedStatusText(a), normalisedStatusText(b)) ||
  byText(JSON.stringify(a.detail), JSON.stringify(b.detail)) ||
  byText(a.eventId, b.eventId);

function reportsSameUpdate(entry: Entry, item: TimelineItem): boolean {
  const last = item.at(-1)!;
  if (entry.status !== last.status || entry.detail.estimateOnly !== last.detail.estimateOnly) return false;
  const sameStatusText = normalisedStatusText(entry) === normalisedStatusText(last);
  const current = entry.detail;
  const previous = last.detail;
  if (entry.occurredMs === last.occurredMs) {
    // Different status texts from one vendor are separate updates. From two vendors, they describe the same update.
    return (
      sameStatusText || (entry.status !== "unknown" && item.every(({ detail }) => detail.provider !== current.provider))
    );
  }
  // Without the vendor's own time, a retried webhook differs from the original only in its time.
  const untimed = !current.vendorTimed && !previous.vendorTimed;
  const sameDetails = (["connectionId", "place", "reason", "trackingNumber"] as const).every(
    (key) => current[key] === previous[key],
  );
  return untimed && sameStatusText && sameDetails;
}

/** Returns an entry for each step in these entries' histories that no event reported by itself. */
function missedEntries(entries: readonly Entry[]): Entry[] {
  const known = new Set(
    entries.flatMap(({ status, occurredMs, detail }) => [`${status} ${occurredMs}`, `${status} ${detail.scanMs}`]),
  );
  const missed: Entry[] = [];
  for (const { eventId, occurredMs: reportedMs, detail, history } of entries.toSorted(byTimelineOrder).reverse()) {
    const { provider, connectionId } = detail;
    for (const { status, occurredMs, ...scan } of history ?? []) {
      const key = `${status} ${occurredMs}`;
      if (known.has(key)) continue;
      known.add(key);
      missed.push({
        status,
        // Some carriers give local times without a zone, which can put a step after the event that lists it.
        occurredMs: Math.min(occurredMs, reportedMs - 1),
        eventId,
        detail: { provider, connectionId, ...scan, vendorTimed: true, fromHistory: true },
      });
    }
  }
  return missed;
}

/** Leaves out an entry that was stored from a history, if an event reported the same step by itself. */
function withoutRedundant(entries: readonly Entry[]): Entry[] {
  const stepOf = ({ status, occurredMs, detail }: Entry) => `${status} ${detail.scanMs ?? occurredMs}`;
  const reported = new Set(entries.filter(({ detail }) => !detail.fromHistory).map(stepOf));
  return entries.filter((entry) => !entry.detail.fromHistory || !reported.has(stepOf(entry)));
}

/**
 * Returns the timeline, oldest first. Steps that only a payload's history reports are filled in, entries that report
 * the same update are merged into one item, and a revised estimate shows the status that the shipment had then.
 */
export function timelineOf(entries: readonly Entry[]): TimelineItem[] {
  const items: TimelineItem[] = [];
  let progress = NO_PROGRESS;
  for (const stored of [...withoutRedundant(entries), ...missedEntries(entries)].sort(byTimelineOrder)) {
    progress = advance(progress, { ...stored, ...stored.detail });
    const entry = stored.detail.estimateOnly ? { ...stored, status: progress.status } : stored;
    const item = items.at(-1);
    if (item && reportsSameUpdate(entry, item)) item.push(entry);
    else items.push([entry]);
  }
  return items;
}
