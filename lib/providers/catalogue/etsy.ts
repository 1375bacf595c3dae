import { standardSender } from "../standard-sender";

export const etsy = standardSender({
  id: "etsy",
  name: "Etsy",
  docsUrl: "https://developers.etsy.com/documentation/essentials/webhooks",
  group: "commerce",
  reports: "Orders of a shop that are paid, shipped, delivered or cancelled.",
  where: "Manage your apps → the app's webhook portal",
  retries: { policy: "8 attempts, with backoff from 5 s to 10 h.", keepsTrying: "about 27 hours" },
  unconfirmed: ["The spelling of the types. An earlier version of Etsy's page has `ORDER_PAID`."],
  unchecked: ["setup", "retries", "events", "sample"],
  type: "event_type",
  events: {
    "order.paid": "An order was paid.",
    "order.shipped": "An order got its shipping details.",
    "order.delivered": "An order was delivered.",
    "order.canceled": "The seller cancelled an order.",
  },
  body: (type, make) => ({
    event_type: type,
    shop_id: "4200",
    resource_url: `https://api.etsy.example/v3/application/shops/4200/receipts/${make.number()}`,
  }),
});
