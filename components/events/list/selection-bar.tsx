import { RotateCw } from "lucide-react";
import { ActionButton } from "@/components/ui/action-button";
import { Button } from "@/components/ui/button";
import { plural } from "@/components/ui/format";
import { toast } from "@/components/ui/toast";
import type { ActionResult } from "@/lib/http/action";
import type { EventRowData } from "@/lib/services/events/rows";
import type { Filter } from "../filter";

export type ResendSelection = (input: {
  deliveryIds: string[];
}) => Promise<ActionResult<{ queued: number; skipped: number }>>;

interface Props {
  selected: EventRowData[];
  filter: Filter;
  resend: ResendSelection;
  onClear(): void;
}

/**
 * The actions for the selected events. Only deliveries that match the filter are resent, so resending dead letters does
 * not resend the same event's successful deliveries.
 */
export function SelectionBar({ selected, filter, resend, onClear }: Props) {
  const all = selected
    .flatMap((event) => event.deliveries)
    .filter(({ destinationId }) => destinationId === (filter.destinationId ?? destinationId))
    .filter(({ status }) => status === (filter.status ?? status));
  const failing = all.filter(({ status }) => status === "failed" || status === "retrying");

  function onDone({ queued, skipped }: { queued: number; skipped: number }) {
    const left = skipped > 0 ? ` Skipped ${skipped} whose destination was deleted.` : "";
    toast(`Resending ${plural(queued, "delivery", "deliveries")}.${left}`, queued > 0 ? "good" : "bad");
    onClear();
  }
  const button = (deliveries: typeof all, label: string) => (
    <ActionButton size="sm" action={() => resend({ deliveryIds: deliveries.map(({ id }) => id) })} onDone={onDone}>
      <RotateCw aria-hidden /> {label}
    </ActionButton>
  );

  return (
    <>
      <span className="font-medium">{plural(selected.length, "event")} selected</span>
      {failing.length > 0 && failing.length < all.length && button(failing, `Resend ${failing.length} failing`)}
      {all.length > 0 && button(all, `Resend ${plural(all.length, "delivery", "deliveries")}`)}
      {all.length === 0 && (
        <span className="text-muted">No deliveries to resend. Use Replay to send these events to a destination.</span>
      )}
      <Button size="sm" variant="ghost" onClick={onClear}>
        Clear selection
      </Button>
    </>
  );
}
