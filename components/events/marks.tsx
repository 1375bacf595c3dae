import { Badge } from "@/components/ui/badge";
import type { EventSummary } from "@/lib/services/events/view";

/** The badges for an event that is anything other than an ordinary webhook that was verified on arrival. */
export function EventMarks({ event }: { event: EventSummary }) {
  const { kind, verification, recovered, testMode } = event;
  return (
    <>
      {kind === "test" && <Badge tone="info">Test</Badge>}
      {testMode && kind !== "test" && <Badge tone="info">Test mode</Badge>}
      {kind === "hook" && <Badge>Hook</Badge>}
      {kind === "alert" && <Badge tone="info">Alert</Badge>}
      {kind !== "alert" && verification === null && <Badge tone="warn">Unverified</Badge>}
      {recovered && <Badge>Recovered</Badge>}
    </>
  );
}
