import { stringify } from "csv-stringify/sync";
import { z } from "zod";

export const formatInput = z.enum(["csv", "ndjson"], "must be csv or ndjson").default("ndjson");

export const EXPORT_CONTENT_TYPES = { csv: "text/csv; charset=utf-8", ndjson: "application/x-ndjson" };

export const exportFileName = (what: string, now: Date, format: string): string =>
  `hookyard-${what}-${now.toISOString().slice(0, 19).replaceAll(":", "")}Z.${format}`;

/** The most characters that an Excel cell can hold. */
export const MAX_CELL_LENGTH = 32_767;

/**
 * Prevents CSV injection by matching each place where a spreadsheet could see a formula start. That is the start of a
 * cell, and after any character that a spreadsheet set to another separator takes for the end of a cell. The
 * spreadsheet may also trim spaces and ignore doubled quotes before the formula.
 */
const FORMULA = /(?<=^|[;\t\r\n])(?="*[^\S\t\r\n]*[=+\-@＝＋－＠])/g;

export const safeCell = (text: string): string => text.replace(FORMULA, "'").slice(0, MAX_CELL_LENGTH).toWellFormed();

/** Without the byte-order mark, Excel reads the file in the machine's own code page. */
export const csvHeader = (columns: string[]): string => `\ufeff${columns.join(",")}\r\n`;

export const csvLine = (columns: string[], row: object): string =>
  stringify([row], {
    columns,
    record_delimiter: "windows",
    quoted_string: true,
    cast: {
      string: safeCell,
      object: (value) => safeCell(JSON.stringify(value)),
      date: (time) => time.toISOString(),
      boolean: String,
    },
  });
