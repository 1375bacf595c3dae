import { expect, test } from "vitest";
import { widens } from "@/lib/services/connections/addresses";

test.each([
  [[], ["203.0.113.0/24"], false],
  [["203.0.113.0/24"], [], true],
  [["203.0.113.0/24"], ["203.0.113.7", "203.0.113.128/25"], false],
  [["203.0.113.0/25"], ["203.0.113.0/24"], true],
  [["203.0.113.0/24"], ["203.0.113.0/24", "198.51.100.1"], true],
  [["203.0.113.0/24"], ["2001:db8::/32"], true],
  [["2001:db8::/32"], ["2001:db8:1::/48"], false],
])("from %j to %j widens the list: %s", (current, next, expected) => {
  expect(widens(current, next)).toBe(expected);
});
