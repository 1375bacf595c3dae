import { isUtf8 } from "node:buffer";
import { stringify } from "csv-stringify/sync";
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

/** The most characters that an Excel cell can hold. */
const MAX_CELL_LENGTH = 32_767;

/**
 * Prevents CSV injection by matching each place where a spreadsheet could see a formula start. That is the start of a
 * cell, and after any character that a spreadsheet set to another separator takes for the end of a cell. The
 * spreadsheet may also trim spaces and ignore doubled quotes before the formula.
 */
const FORMULA = /(?<=^|[;\t\r\n])(?="*[^\S\t\r\n]*[=+\-@＝＋－＠])/g;
/** CSV readers drop these control characters, or stop at them. */
const CONTROL = /[^\P{Cc}\t\n\r]/u;

const safeCell = (text: string): string => text.replace(FORMULA, "'").slice(0, MAX_CELL_LENGTH).toWellFormed();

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
  contentType: "text/csv; charset=utf-8",
  // Without the byte-order mark, Excel reads the file in the machine's own code page.
  header: `\ufeff${CSV_COLUMNS.join(",")}\r\n`,
  line: (event, body) =>
    stringify([{ ...event, ...bodyCells(body) }], {
      columns: CSV_COLUMNS,
      record_delimiter: "windows",
      quoted_string: true,
      cast: {
        string: safeCell,
        object: (value) => safeCell(JSON.stringify(value)),
        date: (time) => time.toISOString(),
        boolean: String,
      },
    }),
};

const ndjson: ExportFormat = {
  contentType: "application/x-ndjson",
  header: "",
  line: (event, body) => `${JSON.stringify({ ...event, ...encode(body, isUtf8(body)) })}\n`,
};

export const EXPORT_FORMATS = { csv, ndjson };
