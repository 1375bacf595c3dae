import { randomInt } from "node:crypto";
import { HOUR, SECOND } from "@/lib/base/clock";
import type { Log } from "@/lib/base/log";
import { startLoop, type Loop } from "@/lib/base/loop";
import { JOURNEYS, newParcel } from "./parcels";
import type { Vendors } from "./team";

const ACTIVE_PARCELS = 4;
const HOURS_BETWEEN_SCANS = 9;

const randomItem = <Item>(items: Item[]): Item => items[randomInt(items.length)]!;

async function sendSale({ shopify, stripe }: Vendors): Promise<void> {
  await shopify.send(shopify.sample("orders/create"));
  await stripe.send(stripe.sample(randomItem(["payment_intent.succeeded", "charge.succeeded", "charge.refunded"])));
}

/**
 * Sends one of everything, so that no page starts empty: complete parcel journeys, sales, a duplicate, and a request
 * with a wrong signature.
 */
export async function sendHistory(vendors: Vendors): Promise<void> {
  for (const journey of JOURNEYS) {
    const parcel = newParcel(journey);
    const vendor = vendors[journey.carrier];
    for (let left = journey.scans.length; left > 0; left--) {
      await vendor.send(vendor.signed(parcel.next(new Date(Date.now() - left * HOURS_BETWEEN_SCANS * HOUR))!));
    }
    for (let sales = 0; sales < 3; sales++) await sendSale(vendors);
  }
  const { shopify, stripe } = vendors;
  const duplicate = shopify.sample("orders/paid");
  await shopify.send(duplicate);
  await shopify.send(duplicate);
  await stripe.send(stripe.sample("charge.succeeded", "whsec_of_another_account"), 401);
}

/** Every two seconds, sends a parcel's next scan or a sale. */
export function startTraffic(vendors: Vendors, log: Log): Loop {
  const parcels = Array.from({ length: ACTIVE_PARCELS }, () => newParcel(randomItem(JOURNEYS)));
  return startLoop("demo traffic", log, 2 * SECOND, async () => {
    const index = randomInt(parcels.length);
    const parcel = parcels[index]!;
    const report = Math.random() < 0.25 ? null : parcel.next(new Date());
    if (report === undefined) parcels[index] = newParcel(randomItem(JOURNEYS));
    const vendor = vendors[parcel.carrier];
    await (report ? vendor.send(vendor.signed(report)) : sendSale(vendors));
  });
}
