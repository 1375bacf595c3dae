import Link from "next/link";
import { StatusBadge } from "@/components/ui/badge";
import { classes, TONES } from "@/components/ui/styles";
import { plural } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import { formatExpected } from "@/lib/providers/expected-date";
import type { ShipmentDetailView } from "@/lib/services/shipments/view";
import { SHIPMENT_TONES, ShipmentBadge } from "./status";

type Entry = ShipmentDetailView["timeline"][number];

const MAX_EVENTS = 3;

interface Props {
  teamId: string;
  shipment: ShipmentDetailView;
  providerName(id: string): string;
}

function Proof({ proof }: { proof: NonNullable<Entry["proof"]> }) {
  return (
    <p className="flex flex-wrap gap-x-3">
      {proof.signedBy && <span className="min-w-0">Signed by {proof.signedBy}</span>}
      {proof.urls?.map((url, index, all) => (
        <a key={url} href={url} title={url} target="_blank" rel="noopener noreferrer" className="link">
          Proof of delivery{all.length > 1 && ` ${index + 1}`}
        </a>
      ))}
    </p>
  );
}

function Sources({ teamId, shipment, entry }: Omit<Props, "providerName"> & { entry: Entry }) {
  if (entry.fromHistory) {
    return (
      <p className="pt-1 text-xs/5 text-muted">
        From the history in{" "}
        <Link href={`/t/${teamId}/events/${entry.eventId}`} prefetch={false} className="link">
          a later event
        </Link>
      </p>
    );
  }
  const rest = entry.eventIds.length - MAX_EVENTS;
  return (
    <ul className="space-y-1 pt-1 text-xs/5 text-muted">
      {entry.eventIds.slice(0, MAX_EVENTS).map((eventId) => {
        const href = `/t/${teamId}/events/${eventId}`;
        const deliveries = shipment.deliveries.filter((delivery) => delivery.eventId === eventId);
        return (
          <li key={eventId} className="flex flex-wrap items-center gap-x-3 gap-y-1">
            <Link href={href} prefetch={false} className="link font-mono">
              {eventId}
            </Link>
            {deliveries.map(({ id, destinationName, status }) => (
              <Link key={id} href={`${href}#${id}`} prefetch={false} className="flex min-w-0 gap-1.5 hover:underline">
                <span className="truncate">{destinationName}</span> <StatusBadge status={status} />
              </Link>
            ))}
            {deliveries.length === 0 && "Not forwarded"}
          </li>
        );
      })}
      {rest > 0 && <li>Also reported by {plural(rest, "more event")}</li>}
    </ul>
  );
}

/** Shows a shipment's timeline, with the latest entry first. */
export function Timeline({ teamId, shipment, providerName }: Props) {
  return (
    <ol aria-label="Timeline">
      {shipment.timeline.toReversed().map((entry, index) => (
        <li key={index} className="group relative flex gap-3 pb-5 last:pb-0">
          <span aria-hidden className="absolute top-5 bottom-0 left-[9.5px] border-l group-last:hidden" />
          <span
            aria-hidden
            className={classes(
              "grid size-5 shrink-0 place-items-center rounded-full",
              TONES[SHIPMENT_TONES[entry.status]],
            )}
          >
            <span className="size-2 rounded-full bg-current" />
          </span>
          <div className="min-w-0 flex-1 space-y-0.5 wrap-anywhere">
            <div className="flex flex-wrap items-center gap-x-2 gap-y-1">
              <ShipmentBadge status={entry.status} />
              <span className="min-w-0 grow text-muted">
                {providerName(entry.provider)}:{" "}
                {entry.estimateOnly ? "new estimate" : <code>{entry.providerStatus}</code>}
              </span>
              <span className="text-[13px]/5">
                {!entry.vendorTimed && <span className="text-muted">Reported </span>}
                <Time value={entry.occurredAt} exact />
              </span>
            </div>
            {entry.reason && <p className="font-medium">{entry.reason}</p>}
            {entry.place && <p>{entry.place}</p>}
            {entry.expectedAt && <p className="text-muted">Expected {formatExpected(entry.expectedAt)}</p>}
            {entry.proof && <Proof proof={entry.proof} />}
            <Sources teamId={teamId} shipment={shipment} entry={entry} />
          </div>
        </li>
      ))}
    </ol>
  );
}
