import { Badge, StatusBadge, statusWord } from "@/components/ui/badge";
import { formatBytes, plural } from "@/components/ui/format";
import { RowLink, Td, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { DeliveryStatus } from "@/lib/domain/enums";
import type { NamedResource } from "@/lib/services/events/choices";
import type { EventSummary } from "@/lib/services/events/view";
import type { Names } from "../filter";
import { EventMarks } from "../marks";
import { nameIn } from "../names";

const WORST_FIRST: DeliveryStatus[] = ["failed", "retrying", "pending", "cancelled", "skipped", "succeeded"];

/** One badge for each status, with a count where there are several deliveries. */
function DeliveryBadges({ event, destinations }: { event: EventSummary; destinations: NamedResource[] }) {
  if (event.deliveries.length === 0) return <Badge>Not routed</Badge>;
  return WORST_FIRST.map((status) => {
    const found = event.deliveries.filter((delivery) => delivery.status === status);
    if (found.length === 0) return null;
    const title = found.map(({ destinationId }) => nameIn(destinations, destinationId)).join(", ");
    return (
      <span key={status} title={title} className="relative flex">
        <StatusBadge status={status}>
          {event.deliveries.length > 1 ? `${found.length} ${status}` : statusWord(status)}
        </StatusBadge>
      </span>
    );
  });
}

/** A row's checkbox. Its label is larger than the box, so that a click that just misses does not open the event. */
export function SelectBox(props: { label: string; checked: boolean; onChange(checked: boolean): void }) {
  return (
    <label className="relative z-10 -m-2 flex p-2">
      <input
        type="checkbox"
        aria-label={props.label}
        checked={props.checked}
        onChange={(event) => props.onChange(event.target.checked)}
        className="size-4 accent-accent"
      />
    </label>
  );
}

interface Props {
  event: EventSummary;
  href: string;
  names: Names;
  /** Undefined when the user may not resend. */
  selection?: { checked: boolean; onChange(checked: boolean): void };
}

export function EventRow({ event, href, names, selection }: Props) {
  const connection = nameIn(names.connections, event.connectionId ?? "");
  return (
    <Tr className={selection?.checked ? "bg-accent-soft/60" : undefined}>
      {selection && (
        <Td>
          <SelectBox label={`Select ${event.id}`} {...selection} />
        </Td>
      )}
      <Td>
        <div className="flex gap-1 max-lg:flex-col max-lg:items-start">
          <DeliveryBadges event={event} destinations={names.destinations} />
        </div>
      </Td>
      <Td fill>
        <div className="flex items-center gap-x-2 max-sm:flex-wrap">
          <RowLink href={href} className="truncate">
            {event.type}
          </RowLink>
          <EventMarks event={event} />
          {event.duplicateCount > 0 && <Badge>{plural(event.duplicateCount, "duplicate")}</Badge>}
        </div>
        <div className="truncate text-xs text-muted lg:hidden">{connection}</div>
      </Td>
      <Td wide className="max-w-48 truncate">
        {connection}
      </Td>
      <Td wide className="font-mono text-xs text-muted max-xl:hidden">
        {event.id}
      </Td>
      <Td wide right className="whitespace-nowrap text-muted">
        {formatBytes(event.size)}
      </Td>
      <Td right className="text-muted">
        <Time value={event.receivedAt} />
      </Td>
    </Tr>
  );
}
