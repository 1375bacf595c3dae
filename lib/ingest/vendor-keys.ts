import { remember } from "@/lib/base/bounded-map";
import { HOUR, MINUTE, SECOND, type Clock } from "@/lib/base/clock";
import { KIB } from "@/lib/base/limits";
import type { Log } from "@/lib/base/log";
import type { Outbound } from "@/lib/net/outbound";
import { parseKeyDocument } from "@/lib/providers/schemes/public-keys";
import type { KeyLocation, VendorKey } from "@/lib/providers/types";

export interface VendorKeysDeps {
  outbound: Pick<Outbound, "post">;
  clock: Clock;
  log: Log;
}

/** Makes the requests to vendors that verification needs. The providers have checked that each URL is the vendor's. */
export interface VendorKeys {
  /**
   * Returns the keys for a request that arrived at `receivedAt`. An empty list means that the vendor has no such key,
   * and undefined that this cannot be known now.
   */
  get(teamId: string, location: KeyLocation, receivedAt: Date): Promise<VendorKey[] | undefined>;
  /** Whether it is time to try again the requests that a connection holds for want of a key. */
  isDueForRetry(connectionId: string): boolean;
  /** Fetches the URL that confirms a subscription, and returns whether that succeeded. */
  confirm(teamId: string, url: string): Promise<boolean>;
}

/** The caller chooses the URL or the key's id before anything is verified, so each team may cause only this many. */
export const FETCHES_PER_MINUTE = 20;
const FETCH_TIMEOUT_MS = 4 * SECOND;
const MAX_DOCUMENT_BYTES = 64 * KIB;
const MAX_ENTRIES = 1000;
const REFRESH_AFTER_MS = HOUR;
/** While the vendor cannot be reached, keys that were fetched up to this long ago stay in use. */
const USABLE_FOR_MS = 24 * HOUR;
/** A URL is not fetched again sooner than this. After each failure the wait doubles, up to the maximum. */
const MIN_WAIT_MS = 30 * SECOND;
const MAX_WAIT_MS = 10 * MINUTE;

interface Failure {
  at: number;
  waitMs: number;
  notFound: boolean;
}

export function createVendorKeys({ outbound, clock, log }: VendorKeysDeps): VendorKeys {
  // Failures have a map of their own, so that made-up URLs cannot push real keys out.
  const documents = new Map<string, { keys: VendorKey[]; at: number }>();
  const failures = new Map<string, Failure>();
  const pending = new Map<string, Promise<void>>();
  const fetchesByTeam = new Map<string, number>();
  const retriedAt = new Map<string, number>();
  let minuteEndsAt = 0;
  const now = () => clock().getTime();

  function takeFromBudget(teamId: string): boolean {
    if (now() >= minuteEndsAt) {
      fetchesByTeam.clear();
      minuteEndsAt = now() + MINUTE;
    }
    const used = fetchesByTeam.get(teamId) ?? 0;
    fetchesByTeam.set(teamId, used + 1);
    return used < FETCHES_PER_MINUTE;
  }

  const fetchUrl = (url: string) =>
    outbound.post({
      method: "GET",
      url,
      headers: {},
      body: Buffer.alloc(0),
      timeoutMs: FETCH_TIMEOUT_MS,
      bodyWaitMs: FETCH_TIMEOUT_MS,
      maxResponseBytes: MAX_DOCUMENT_BYTES,
    });

  async function load(url: string): Promise<void> {
    const at = now();
    const response = await fetchUrl(url);
    const isWhole = "statusCode" in response && response.statusCode === 200 && !response.truncated;
    const keys = isWhole ? parseKeyDocument(response.body.toString()) : [];
    if (keys.length > 0) {
      failures.delete(url);
      return remember(documents, url, { keys, at }, MAX_ENTRIES);
    }
    const cause = "error" in response ? response.error : `status ${response.statusCode} without a key`;
    log.warn({ host: new URL(url).host, cause }, "a vendor's public key could not be fetched");
    const waitMs = Math.min(2 * (failures.get(url)?.waitMs ?? MIN_WAIT_MS / 2), MAX_WAIT_MS);
    remember(
      failures,
      url,
      { at, waitMs, notFound: "statusCode" in response && response.statusCode === 404 },
      MAX_ENTRIES,
    );
  }

  /** Fetches the URL if that is allowed now. Requests that need the same URL share one fetch. */
  function refresh(teamId: string, url: string): Promise<void> | undefined {
    if (pending.has(url)) return pending.get(url);
    const failure = failures.get(url);
    const allowedAt = failure ? failure.at + failure.waitMs : (documents.get(url)?.at ?? 0) + MIN_WAIT_MS;
    if (now() < allowedAt || !takeFromBudget(teamId)) return undefined;
    const loading = load(url).finally(() => pending.delete(url));
    pending.set(url, loading);
    return loading;
  }

  function cached({ url, keyId }: KeyLocation) {
    const document = documents.get(url);
    if (!document || now() - document.at >= USABLE_FOR_MS) return undefined;
    return keyId === undefined || document.keys.some(({ id }) => id === keyId) ? document : undefined;
  }

  return {
    async get(teamId, location, receivedAt) {
      const { url, keyId } = location;
      const known = cached(location);
      if (known) {
        if (now() - known.at >= REFRESH_AFTER_MS) void refresh(teamId, url);
        return known.keys;
      }
      await refresh(teamId, url);
      const fetched = cached(location);
      if (fetched) return fetched.keys;
      // Only a key set that is newer than the request shows that its key does not exist. An older one may predate it.
      const lacksKey = keyId !== undefined && (documents.get(url)?.at ?? 0) >= receivedAt.getTime();
      const noSuchUrl = keyId === undefined && failures.get(url)?.notFound;
      return lacksKey || noSuchUrl ? [] : undefined;
    },

    isDueForRetry(connectionId) {
      if (now() < (retriedAt.get(connectionId) ?? 0) + MIN_WAIT_MS) return false;
      remember(retriedAt, connectionId, now(), MAX_ENTRIES);
      return true;
    },

    async confirm(teamId, url) {
      if (!takeFromBudget(teamId)) return false;
      const response = await fetchUrl(url);
      return "statusCode" in response && response.statusCode === 200;
    },
  };
}
