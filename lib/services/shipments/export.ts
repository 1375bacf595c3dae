import { z } from "zod";
import { csvHeader, csvLine, EXPORT_CONTENT_TYPES, exportFileName, formatInput } from "../export";
import { audit } from "../audit/record";
import type { TeamContext } from "../context";
import { service } from "../service";
import { shipmentFilter, shipmentReader, type ShipmentReader } from "./filter";
import { withTimelines } from "./timelines";
import { statusEntryOf, type ListedShipment, type ShipmentView } from "./view";

const PAGE_SHIPMENTS = 40;

const CSV_COLUMNS = [
  "id",
  "reference",
  "orderReference",
  "carrier",
  "status",
  "providerStatus",
  "reason",
  "place",
  "latestAt",
  "expectedAt",
  "silent",
  "providers",
  "handled",
  "handledBy",
  "handledAt",
  "note",
];

function csvRow(shipment: ShipmentView): string {
  const { providers, handling } = shipment;
  const { providerStatus, reason, place } = statusEntryOf(shipment) ?? {};
  const handled = { handledBy: handling?.by, handledAt: handling?.at, note: handling?.note };
  return csvLine(CSV_COLUMNS, {
    ...shipment,
    providerStatus,
    reason,
    place,
    providers: providers.join(" "),
    ...handled,
  });
}

const FORMATS = {
  csv: { header: csvHeader(CSV_COLUMNS), line: csvRow },
  ndjson: { header: "", line: (shipment: ShipmentView) => `${JSON.stringify(shipment)}\n` },
};

/** Yields the file's text. It reads the next page only when asked, and holds no database connection in between. */
async function* chunks(context: TeamContext, read: ShipmentReader, format: keyof typeof FORMATS) {
  const { header, line } = FORMATS[format];
  if (header) yield header;
  let rows: ListedShipment[] = [];
  do {
    rows = await read(PAGE_SHIPMENTS, rows.at(-1));
    if (rows.length > 0) yield (await withTimelines(context, rows)).map(line).join("");
  } while (rows.length === PAGE_SHIPMENTS);
}

export const exportShipments = service({
  role: "viewer",
  input: z.strictObject({ format: formatInput, ...shipmentFilter.shape }),
  async run(context, { format, ...filter }) {
    const read = await shipmentReader(context, filter);
    // A reference is a value from a payload, which must not remain in the audit log after its event is erased.
    const { reference, search, ...recorded } = filter;
    const searched = reference !== undefined || search !== undefined;
    await audit(context.db, context.actor, "shipments.exported", null, { format, filter: { ...recorded, searched } });
    return {
      fileName: exportFileName("shipments", context.hub.clock(), format),
      contentType: EXPORT_CONTENT_TYPES[format],
      chunks: chunks(context, read, format),
    };
  },
});
