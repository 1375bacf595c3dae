import { Badge, StatusBadge } from "@/components/ui/badge";
import { formatCount } from "@/components/ui/format";
import type { DeliveryStatus } from "@/lib/domain/enums";
import type { ListedDelivery } from "@/lib/services/events/rows";

const WORST_FIRST: DeliveryStatus[] = ["failed", "retrying", "pending", "cancelled", "skipped", "succeeded"];
const MAX_SHOWN = 4;

function lastResponse({ lastAttempt }: ListedDelivery): string | undefined {
  if (!lastAttempt) return undefined;
  if (lastAttempt.transformFailed) return "Transform error";
  if (lastAttempt.statusCode !== null) return String(lastAttempt.statusCode);
  return lastAttempt.succeeded ? undefined : "No response";
}

/** One line for each of an event's deliveries, the worst first: its status, its destination and its last response. */
export function DeliveryOutcomes({ deliveries }: { deliveries: ListedDelivery[] }) {
  if (deliveries.length === 0) return <Badge>Not routed</Badge>;
  const sorted = deliveries.toSorted((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status));
  return (
    <div className="space-y-1">
      {sorted.slice(0, MAX_SHOWN).map((delivery) => (
        <div key={delivery.id} className="flex items-center gap-x-1.5">
          <StatusBadge status={delivery.status} />
          <span className="truncate">{delivery.destinationName}</span>
          <span className="text-xs whitespace-nowrap text-muted tabular-nums">{lastResponse(delivery)}</span>
        </div>
      ))}
      {sorted.length > MAX_SHOWN && (
        <div className="text-xs text-muted">and {formatCount(sorted.length - MAX_SHOWN)} more</div>
      )}
    </div>
  );
}
