import { randomInt } from "node:crypto";
import { DAY, HOUR, later, MINUTE, SECOND } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import { startLoop, type Loop } from "@/lib/base/loop";
import { JOURNEYS, newParcel } from "./parcels";
import { randomItem, sale, type Shop } from "./shop";
import { post, type VendorRequest } from "./vendor";

export const HISTORY_MS = 7 * DAY;

/** The first order for pickup, which the demo's visitor is asked to trace. */
export const LOST_ORDER = 2003;

/** The history ends this long ago, so that its last retries are in the past too. */
const HISTORY_ENDED_AGO = 10 * MINUTE;
/** Since this long ago the shop offers pickup, which every second customer chooses. */
const PICKUP_SINCE = 3 * HOUR;
const BETWEEN_SALES_WITH_PICKUP = 15 * MINUTE;
const BETWEEN_PARCELS = 4 * HOUR;
const BETWEEN_SCANS = 9 * HOUR;

/** The live traffic: a sale and a scan at this interval, for this many parcels at a time. */
const LIVE = { everyMs: 10 * SECOND, parcels: 4 };

/** Returns the times of the sales in a period: one an hour at night, and up to four in the afternoon. */
function saleTimes(from: Date, to: Date): Date[] {
  const times: Date[] = [];
  for (let at = from; at < to;) {
    times.push(at);
    const perHour = 2.5 + 1.5 * Math.cos(((at.getHours() - 15) / 12) * Math.PI);
    at = later(at, Math.round(((0.5 + Math.random()) * HOUR) / perHour));
  }
  return times;
}

function pastSales(shop: Shop, start: Date, end: Date): VendorRequest[] {
  const pickupStart = later(end, -PICKUP_SINCE);
  const times = saleTimes(start, pickupStart);
  shop.nextOrder = LOST_ORDER - times.length;
  const requests = times.flatMap((at) => sale(shop, at));
  for (let at = pickupStart, pickup = true; at < end; at = later(at, BETWEEN_SALES_WITH_PICKUP), pickup = !pickup)
    requests.push(...sale(shop, at, { pickup }));
  return requests;
}

/** The latest parcels are still on their way. */
function pastScans({ vendors }: Shop, start: Date, end: Date): VendorRequest[] {
  const requests: VendorRequest[] = [];
  for (let sent = start, count = 0; sent < end; sent = later(sent, BETWEEN_PARCELS), count++) {
    const parcel = newParcel(JOURNEYS[count % JOURNEYS.length]!);
    for (let at = sent; at < end; at = later(at, BETWEEN_SCANS)) {
      const report = parcel.next(at);
      if (report) requests.push(vendors[parcel.carrier].signed(report, at));
    }
  }
  return requests;
}

/** Returns the requests of the week before `now`, oldest first: sales, parcels' scans, a duplicate and a stray request. */
export function weekOfRequests(shop: Shop, now: Date): VendorRequest[] {
  const [start, end] = [later(now, -HISTORY_MS), later(now, -HISTORY_ENDED_AGO)];
  const sales = pastSales(shop, start, end);
  const firstOrder = sales[0]!;
  const duplicate = { ...firstOrder, at: later(firstOrder.at, HOUR) };
  const stray = { ...firstOrder, at: later(now, -2 * DAY), headers: {}, body: Buffer.from("hello"), status: 401 };
  return [...sales, ...pastScans(shop, start, end), duplicate, stray].sort((a, b) => a.at.getTime() - b.at.getTime());
}

/** Keeps sending parcels' scans and sales. Orders for pickup keep coming, so the incident lasts until it is fixed. */
export function startTraffic(shop: Shop, log: Log): Loop {
  const parcels = Array.from({ length: LIVE.parcels }, () => newParcel(randomItem(JOURNEYS)));
  return startLoop("demo traffic", log, LIVE.everyMs, async () => {
    const now = new Date();
    const index = randomInt(parcels.length);
    const parcel = parcels[index]!;
    const report = parcel.next(now);
    if (report) await post(shop.vendors[parcel.carrier].signed(report, now));
    else parcels[index] = newParcel(randomItem(JOURNEYS));
    for (const request of sale(shop, now, { pickup: shop.nextOrder % 2 === LOST_ORDER % 2 })) await post(request);
  });
}
