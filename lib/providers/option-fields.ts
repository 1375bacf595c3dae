import { z } from "zod";

/** A schema for one line of text that PostgreSQL can store. */
export const plainText = (max: number) =>
  z
    .string("must be text")
    .max(max, `must have at most ${max} characters`)
    .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "must have no control characters");

export const headerName = plainText(100).regex(/^[\w.!#$%&'*+^`|~-]*$/, "must be a header name, such as X-Signature");

export const bodyPath = plainText(200).regex(/^([^.]+(\.[^.]+)*)?$/, "must be a path in the body, such as data.id");

export const oneOf = <const Values extends readonly string[]>(values: Values) =>
  z.enum(values, `must be one of: ${values.join(", ")}`);

/** Splits an option that holds a list, with commas or spaces between its entries. */
export const entriesOf = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);
