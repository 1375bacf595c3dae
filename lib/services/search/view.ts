import { z } from "zod";
import { REJECTION_REASONS } from "@/lib/domain/enums";
import { listedDeliveryView } from "../events/rows";
import { shipmentView } from "../shipments/view";

const group = <Item extends z.ZodType>(item: Item, description: string) =>
  z.object({ data: z.array(item), more: z.boolean().describe("More match than are listed.") }).describe(description);

const requestView = z.object({
  id: z.string(),
  connectionId: z.string(),
  connectionName: z.string(),
  receivedAt: z.date(),
  orderReference: z.string().nullable().describe("The order that it is about, if one was recognised in its body."),
  trackingNumber: z.string().nullable().describe("The parcel that it is about, if one was recognised in its body."),
  match: z
    .object({ path: z.string(), value: z.string() })
    .nullable()
    .describe("The first field that has the text. Null if it is elsewhere, or the body is over 128 KiB."),
});

const namedView = z.object({ id: z.string(), name: z.string() });

export const searchView = z
  .object({
    events: group(requestView.extend({ type: z.string(), deliveries: z.array(listedDeliveryView) }), "Newest first."),
    duplicates: group(requestView.extend({ type: z.string(), eventId: z.string() }), "Kept duplicates, newest first."),
    rejections: group(requestView.extend({ reason: z.enum(REJECTION_REASONS).nullable() }), "Newest first."),
    held: group(requestView, "Held requests, newest first."),
    shipments: group(
      shipmentView.pick({
        id: true,
        reference: true,
        status: true,
        handled: true,
        orderReference: true,
        carrier: true,
        latestAt: true,
      }),
      "Latest first.",
    ),
    connections: group(namedView.extend({ provider: z.string(), providerName: z.string() }), "By name."),
    destinations: group(namedView.extend({ type: z.string(), typeName: z.string() }), "By name."),
  })
  .meta({ id: "SearchResults" });

export type SearchResults = z.output<typeof searchView>;
export type FoundRequest = z.output<typeof requestView>;
