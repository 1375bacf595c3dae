import { StatusBadge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import { Time } from "@/components/ui/time";
import type { ChosenEvent } from "@/lib/services/routes/chosen-event";

/** Names the event that the rules are tried on first, and says what has become of it on this route. */
export function ChosenEventNotice({ base, event }: { base: string; event: ChosenEvent | undefined }) {
  if (!event) {
    return (
      <Notice tone="warn">
        The event in the link has been erased, or belongs to another connection. The preview uses the latest events.
      </Notice>
    );
  }
  const delivered = event.status === "succeeded";
  return (
    <Notice
      role="status"
      tone={delivered ? "good" : "neutral"}
      title={delivered ? "The event is delivered" : "The preview tries your changes on this event first"}
      action={<LinkButton href={`${base}/events/${event.id}`}>Open the event</LinkButton>}
    >
      <span className="font-mono text-[13px]">{event.type}</span>, received <Time value={event.receivedAt} />.{" "}
      {event.status ? <StatusBadge status={event.status} /> : "It has not been sent to this destination."}
    </Notice>
  );
}
