import { z } from "zod";
import { isRange, parseRanges } from "@/lib/net/address";

export const addressesInput = z
  .array(
    z
      .string()
      .trim()
      .max(60, "is too long for an address")
      .refine(isRange, "must be an address or a CIDR range, such as 203.0.113.0/24"),
  )
  .max(500, "must have at most 500 entries")
  .describe("The IP addresses and CIDR ranges that may send requests. An empty list allows all.");

/** Whether `next` has an entry that no entry of `current` covers. An empty list allows everyone. */
export function widens(current: string[], next: string[]): boolean {
  if (current.length === 0) return false;
  if (next.length === 0) return true;
  const allowed = parseRanges(current);
  return parseRanges(next).some(
    ([start, bits]) =>
      !allowed.some(
        ([outer, outerBits]) => outer.kind() === start.kind() && outerBits <= bits && start.match(outer, outerBits),
      ),
  );
}
