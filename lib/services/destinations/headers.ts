import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { isJsonObject } from "@/lib/base/json";
import { KIB } from "@/lib/base/limits";
import type { HeaderMap } from "@/lib/base/payload";
import { safeLabel } from "@/lib/base/text";
import { isReservedHeader } from "@/lib/events/headers";

const MAX_HEADERS = 20;
/**
 * Common servers refuse a request whose headers exceed 8 KiB in one line or 16 KiB in total. The vendor's headers are
 * forwarded too, and count towards that total.
 */
const MAX_HEADER_BYTES = 8 * KIB;

const NAME = /^[\w!#$%&'*+.^`|~-]{1,100}$/;
const VALUE = /^[!-~](?:[ -~]*[!-~])?$/;

function problemWithNames(names: string[]): string | undefined {
  if (names.length > MAX_HEADERS) return `must have at most ${MAX_HEADERS} entries`;
  const seen = new Set<string>();
  for (const given of names) {
    const name = given.toLowerCase();
    if (!NAME.test(given) || name === "__proto__")
      return `has "${safeLabel(given, 100)}", which is not a header's name`;
    if (isReservedHeader(name)) return `cannot set ${name}, which Hookyard or HTTP itself sets`;
    if (seen.has(name)) return `has ${name} twice`;
    seen.add(name);
  }
}

/** The names are checked before `z.record` parses the input, because it silently drops a key named `__proto__`. */
export const headersInput = z
  .preprocess(
    (given: Record<string, string | true>, context) => {
      const message = isJsonObject(given) ? problemWithNames(Object.keys(given)) : undefined;
      if (message) context.addIssue({ code: "custom", message });
      return given;
    },
    z.record(
      z.string(),
      z.union([z.string(), z.literal(true)], "must be text, or true to keep the saved value"),
      "must be an object of names and values",
    ),
  )
  .describe("Sent with every request. A patch replaces them all: give `true` as a value to keep the saved one.");

/** Returns the headers to store: the given ones, with the saved value in place of each `true`. */
export function resolveHeaders(given: z.output<typeof headersInput>, saved: HeaderMap = {}): HeaderMap {
  const entries = Object.entries(given).map(([givenName, value]): [string, string] => {
    const name = givenName.toLowerCase();
    const refuse = (what: string) => invalid(`headers.${givenName}`, `headers.${givenName} ${what}.`);
    if (value === true) {
      if (!Object.hasOwn(saved, name)) throw refuse("has no saved value to keep, so give it one");
      return [name, saved[name]!];
    }
    if (value === "") throw refuse("must not be empty");
    if (value.length > MAX_HEADER_BYTES) throw refuse("must be at most 8 KiB");
    if (!VALUE.test(value)) throw refuse("must be printable ASCII on one line, with no space at either end");
    return [name, value];
  });
  if (entries.flat().join("").length > MAX_HEADER_BYTES)
    throw invalid("headers", "headers must be at most 8 KiB in all.");
  return Object.fromEntries(entries);
}
