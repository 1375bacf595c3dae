import { Badge } from "@/components/ui/badge";
import { plural } from "@/components/ui/format";
import { classes } from "@/components/ui/styles";
import { RowLink, Td, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { EventRowData } from "@/lib/services/events/rows";
import { DeliveryOutcomes } from "../delivery-outcomes";
import type { Names } from "../filter";
import { EventMarks } from "../marks";
import { nameIn, referencesIn } from "../names";

/** Hides a column while the list is narrow: on a phone, or beside an open event. The first column then says it all. */
export const WIDE_ONLY = "@max-3xl:hidden";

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
  event: EventRowData;
  href: string;
  names: Names;
  /** Whether this event is shown beside the list. */
  open: boolean;
  onOpen(): void;
  /** Undefined when the user may not resend. */
  selection?: { checked: boolean; onChange(checked: boolean): void };
}

export function EventRow({ event, href, names, open, onOpen, selection }: Props) {
  const connection = nameIn(names.connections, event.connectionId ?? "");
  const references = referencesIn(event);
  const time = <Time value={event.receivedAt} clock />;
  const outcomes = <DeliveryOutcomes deliveries={event.deliveries} />;
  return (
    <Tr className={classes("*:align-top", open ? "bg-accent-soft!" : selection?.checked && "bg-accent-soft/60")}>
      {selection && (
        <Td className="w-0 pt-2.5 pr-0!">
          <SelectBox label={`Select ${event.id}`} {...selection} />
        </Td>
      )}
      <Td className="max-w-0 @max-3xl:w-full @3xl:w-[28%]">
        <div className="flex items-start justify-between gap-2">
          <div className="flex min-w-0 flex-wrap items-center gap-x-2">
            <RowLink
              id={`row-${event.id}`}
              href={href}
              aria-current={open || undefined}
              onNavigate={(navigation) => {
                navigation.preventDefault();
                onOpen();
              }}
              className="scroll-my-20 truncate"
            >
              {event.type}
            </RowLink>
            <EventMarks event={event} />
            {event.duplicateCount > 0 && <Badge>{plural(event.duplicateCount, "duplicate")}</Badge>}
          </div>
          <span className="text-xs/5 text-muted @3xl:hidden">{time}</span>
        </div>
        <div className="space-y-1 @3xl:hidden">
          <div className="truncate">
            {references.map((text) => `${text} · `)}
            <span className="text-muted">{connection}</span>
          </div>
          {outcomes}
        </div>
      </Td>
      <Td className={classes("w-[20%] max-w-0", WIDE_ONLY)}>
        {references.map((text) => (
          <div key={text} className="truncate">
            {text}
          </div>
        ))}
      </Td>
      <Td className={classes("w-[16%] max-w-0 truncate text-muted", WIDE_ONLY)}>{connection}</Td>
      <Td className={classes("w-[36%] max-w-0", WIDE_ONLY)}>{outcomes}</Td>
      <Td right className={classes("text-muted", WIDE_ONLY)}>
        {time}
      </Td>
    </Tr>
  );
}
