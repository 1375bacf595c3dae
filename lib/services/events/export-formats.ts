import { isUtf8 } from "node:buffer";
import { csvHeader, csvLine, EXPORT_CONTENT_TYPES, MAX_CELL_LENGTH, safeCell } from "../export";
import type { EventDetail } from "./view";

export interface ExportFormat {
  contentType: string;
  header: string;
  line(event: EventDetail, body: Buffer): string;
}

const encode = (body: Buffer, asText: boolean) =>
  asText ? { bodyEncoding: "utf8", body: body.toString() } : { bodyEncoding: "base64", body: body.toString("base64") };

const CSV_COLUMNS = [
  "id",
  "receivedAt",
  "connectionId",
  "provider",
  "kind",
  "type",
  "verification",
  "recovered",
  "duplicateCount",
  "deliveries",
  "path",
  "headers",
  "size",
  "bodyEncoding",
  "body",
];

/** CSV readers drop these control characters, or stop at them. */
const CONTROL = /[^\P{Cc}\t\n\r]/u;

/**
 * Returns the `bodyEncoding` and `body` cells. Escaping or truncating would change the body, so one that needs either
 * is written as base64, or omitted if that does not fit safely either.
 */
function bodyCells(body: Buffer) {
  const omitted = { bodyEncoding: "omitted", body: "" };
  if (body.length > MAX_CELL_LENGTH) return omitted;
  const text = body.toString();
  const cells = encode(body, isUtf8(body) && !CONTROL.test(text) && safeCell(text) === text);
  return safeCell(cells.body) === cells.body ? cells : omitted;
}

const csv: ExportFormat = {
  contentType: EXPORT_CONTENT_TYPES.csv,
  header: csvHeader(CSV_COLUMNS),
  line: (event, body) => csvLine(CSV_COLUMNS, { ...event, ...bodyCells(body) }),
};

const ndjson: ExportFormat = {
  contentType: EXPORT_CONTENT_TYPES.ndjson,
  header: "",
  line: (event, body) => `${JSON.stringify({ ...event, ...encode(body, isUtf8(body)) })}\n`,
};

export const EXPORT_FORMATS = { csv, ndjson };
