import type { ReactNode } from "react";
import { DeliveryOutcomes } from "@/components/events/delivery-outcomes";
import { referencesIn } from "@/components/events/names";
import { ShipmentBadge } from "@/components/shipments/status";
import { Badge, StatusBadge } from "@/components/ui/badge";
import type { FoundRequest, SearchResults } from "@/lib/services/search/view";

/** One match, of any kind, as it is listed. */
export interface Result {
  id: string;
  href: string;
  title: string;
  /** Short facts for the line under the title. Empty ones are left out. */
  facts: (string | null | undefined)[];
  /** What became of it. */
  status?: ReactNode;
  time?: Date | string;
}

export interface ResultGroup {
  title: string;
  results: Result[];
  more: boolean;
  /** The list of this kind, with the same search. */
  listHref?: string;
}

function requestResult(request: FoundRequest & { type?: string }, href: string, status: ReactNode): Result {
  const { id, type, connectionName, match, receivedAt } = request;
  const references = referencesIn(request);
  const title = references.join(" · ") || type || match?.value || "Request";
  const matchIsShown = !match || title === match.value || references.includes(match.value);
  const facts = [type === title ? null : type, connectionName, matchIsShown ? null : `${match.path}: ${match.value}`];
  return { id, href, title, facts, status, time: receivedAt };
}

/** Arranges a search's results for showing, and leaves out the kinds that have none. `base` is the team's base path. */
export function resultGroups(base: string, search: string, found: SearchResults): ResultGroup[] {
  function group<Item>(
    title: string,
    of: { data: Item[]; more: boolean },
    show: (item: Item) => Result,
    list?: string,
  ) {
    const listHref = list && `${base}/${list}?${new URLSearchParams({ search })}`;
    return { title, results: of.data.map(show), more: of.more, listHref };
  }
  // Requests that never became events come first: they are the usual reason why something did not arrive.
  return [
    group("Rejections", found.rejections, (rejection) => {
      const status = <StatusBadge status={rejection.reason ?? "rejected"} tone="bad" />;
      return requestResult(rejection, `${base}/rejections/${rejection.id}`, status);
    }),
    group("Held requests", found.held, (held) =>
      requestResult(held, `${base}/connections/${held.connectionId}`, <StatusBadge status="held" />),
    ),
    group("Duplicates", found.duplicates, (duplicate) => {
      const status = <Badge tone="warn">Duplicate, not forwarded</Badge>;
      return requestResult(duplicate, `${base}/events/${duplicate.eventId}?duplicate=${duplicate.id}`, status);
    }),
    group(
      "Events",
      found.events,
      (event) => requestResult(event, `${base}/events/${event.id}`, <DeliveryOutcomes deliveries={event.deliveries} />),
      "events",
    ),
    group(
      "Shipments",
      found.shipments,
      ({ id, reference, orderReference, carrier, status, handled, latestAt }) => ({
        id,
        href: `${base}/shipments/${id}`,
        title: reference,
        facts: [orderReference && `Order ${orderReference}`, carrier],
        status: <ShipmentBadge status={status} handled={handled} />,
        time: latestAt,
      }),
      "shipments",
    ),
    group(
      "Connections",
      found.connections,
      ({ id, name, providerName }) => ({
        id,
        href: `${base}/connections/${id}`,
        title: name,
        facts: [providerName],
      }),
      "connections",
    ),
    group(
      "Destinations",
      found.destinations,
      ({ id, name, typeName }) => ({
        id,
        href: `${base}/destinations/${id}`,
        title: name,
        facts: [typeName],
      }),
      "destinations",
    ),
  ].filter(({ results }) => results.length > 0);
}
