import { randomInt } from "node:crypto";
import { later, SECOND } from "@/lib/base/clock";
import { sampleValues } from "@/lib/providers/sample-values";
import type { Vendor, VendorRequest } from "./vendor";

export const PROVIDER_IDS = ["easypost", "4nortes", "shopify", "stripe"] as const;
export type ProviderId = (typeof PROVIDER_IDS)[number];

/** The vendors that send to the sample team, and the number of its next order. */
export interface Shop {
  vendors: Record<ProviderId, Vendor>;
  nextOrder: number;
}

const PRODUCTS = [
  { sku: "MUG-1", title: "Mug", price: 21 },
  { sku: "POT-2", title: "Teapot", price: 48 },
  { sku: "TEA-7", title: "Green tea, 250 g", price: 12 },
];
const CITIES = ["Boulder", "Oakland", "Portland", "Tucson"];

export const randomItem = <Item>(items: Item[]): Item => items[randomInt(items.length)]!;

/** The warehouse's transform assumes that every order is shipped. That is the cause of the demo's incident. */
export const WAREHOUSE_TRANSFORM = `function transform({ body }) {
  return {
    order: body.order_number,
    items: body.line_items.map(({ sku, quantity }) => ({ sku, quantity })),
    city: body.shipping_address.city,
  };
}
`;

/** Returns the requests of one sale: the order, and then its payment. An order for pickup has no shipping address. */
export function sale(shop: Shop, at: Date, { pickup = false } = {}): VendorRequest[] {
  const { shopify, stripe } = shop.vendors;
  const make = sampleValues(at);
  const number = shop.nextOrder++;
  const { sku, title, price } = randomItem(PRODUCTS);
  const quantity = randomInt(1, 4);
  const order = {
    id: make.number(),
    name: `#${number}`,
    order_number: number,
    created_at: make.time,
    currency: "USD",
    total_price: (price * quantity).toFixed(2),
    shipping_lines: [{ title: pickup ? "Pick up in store" : "Standard shipping" }],
    shipping_address: pickup ? null : { address1: "1 Main Street", city: randomItem(CITIES), country_code: "US" },
    line_items: [{ sku, title, quantity, price: price.toFixed(2) }],
  };
  const paidAt = later(at, 2 * SECOND);
  const payment = {
    id: make.id("evt_"),
    object: "event",
    type: "payment_intent.succeeded",
    created: sampleValues(paidAt).seconds,
    livemode: true,
    data: {
      object: {
        id: make.id("pi_"),
        amount: price * quantity * 100,
        currency: "usd",
        metadata: { order_id: `${number}` },
      },
    },
  };
  return [
    shopify.signed(order, at, { "x-shopify-topic": "orders/create", "x-shopify-webhook-id": make.uuid() }),
    stripe.signed(payment, paidAt),
  ];
}
