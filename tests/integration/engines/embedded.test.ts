import { describe } from "vitest";
import { useHub } from "@/tests/support/hub";
import { forwardingScenarios } from "@/tests/support/scenarios";

describe.concurrent("the embedded engine", () => {
  const t = useHub();
  forwardingScenarios(() => t.team());
});
