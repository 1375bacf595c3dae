import { sampleValues } from "@/lib/providers/sample-values";

/** One tracking scan: the carrier's own status, the place, and the carrier's remark. */
type Scan = [status: string, place: string, remark?: string];

export interface Journey {
  carrier: "easypost" | "4nortes";
  scans: Scan[];
}

export const JOURNEYS: Journey[] = [
  {
    carrier: "easypost",
    scans: [
      ["pre_transit", "Reno"],
      ["in_transit", "Salt Lake City"],
      ["in_transit", "Denver"],
      ["out_for_delivery", "Boulder"],
      ["delivered", "Boulder"],
    ],
  },
  {
    carrier: "4nortes",
    scans: [
      ["pending", "Santiago"],
      ["in_transit", "Santiago"],
      ["out_for_delivery", "Valparaíso"],
      ["failed", "Valparaíso", "Nadie en el domicilio"],
      ["out_for_delivery", "Valparaíso"],
      ["delivered", "Valparaíso"],
    ],
  },
  {
    carrier: "easypost",
    scans: [
      ["pre_transit", "Reno"],
      ["in_transit", "Sacramento"],
      ["out_for_delivery", "Oakland"],
      ["failure", "Oakland", "The address is incomplete"],
      ["return_to_sender", "Oakland"],
    ],
  },
];

function webhookBody({ carrier }: Journey, reference: string, [status, place, remark]: Scan, at: Date): object {
  const { time, id } = sampleValues(at);
  const recipient = status === "delivered" ? "Front desk" : undefined;
  if (carrier === "4nortes") {
    const data = {
      tracking_number: reference,
      external_reference: `ORDER-${reference.slice(-5)}`,
      delivery_state: status,
      warehouse: place,
      failure_info: remark && { reason: remark },
      delivery_proof: recipient && { recipient_name: recipient },
    };
    return { event: "order.status_changed", timestamp: time, data };
  }
  const result = {
    object: "Tracker",
    tracking_code: reference,
    carrier: "USPS",
    status,
    updated_at: time,
    signed_by: recipient,
    tracking_details: [{ status, datetime: time, message: remark, tracking_location: { city: place } }],
  };
  const description = status === "pre_transit" ? "tracker.created" : "tracker.updated";
  return { id: id("evt_"), object: "Event", description, mode: "production", created_at: time, result };
}

/** Creates a parcel. `next` returns the body of the carrier's next webhook, or undefined after the last scan. */
export function newParcel(journey: Journey) {
  const reference = sampleValues(new Date()).trackingNumber();
  const scans = [...journey.scans];
  return {
    carrier: journey.carrier,
    next(at: Date): object | undefined {
      const scan = scans.shift();
      return scan && webhookBody(journey, reference, scan, at);
    },
  };
}
