"use client";

import { Pause, Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { StatusBadge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Pager } from "@/components/ui/pager";
import { Table, Th } from "@/components/ui/table";
import { SECOND } from "@/lib/base/clock";
import type { EventSummary } from "@/lib/services/events/view";
import type { Page } from "@/lib/services/paging";
import type { Filter, Names } from "../filter";
import { useRevision, type Revision } from "@/components/events/auto-refresh";
import { EventRow, SelectBox } from "./event-row";
import { SelectionBar, type ResendSelection } from "./selection-bar";

interface Props {
  path: string;
  page: Page<EventSummary>;
  filter: Filter;
  names: Names;
  revision: Revision;
  /** Undefined when the user may not resend. */
  resend?: ResendSelection;
  empty: ReactNode;
}

export function EventList({ path, page, filter, names, revision, resend, empty }: Props) {
  const [paused, setPaused] = useState(false);
  // The selection is cleared when the filter or the page changes. The revision URL contains both.
  const [picked, setPicked] = useState({ url: revision.url, ids: [] as string[] });
  if (picked.url !== revision.url) setPicked({ url: revision.url, ids: [] });
  const selected = page.data.filter(({ id }) => picked.ids.includes(id));
  const select = (events: EventSummary[]) => setPicked({ url: revision.url, ids: events.map(({ id }) => id) });

  const live = !paused && selected.length === 0;
  const reachable = useRevision(revision, live ? 2 * SECOND : null);
  const Icon = paused ? Play : Pause;

  const head = (
    <>
      {resend && (
        <Th>
          <span className="sr-only">Selection</span>
          <SelectBox
            label="Select all on this page"
            checked={selected.length === page.data.length}
            onChange={(checked) => select(checked ? page.data : [])}
          />
        </Th>
      )}
      <Th>Delivery</Th>
      <Th>Type</Th>
      <Th wide>Connection</Th>
      <Th wide className="max-xl:hidden">
        Id
      </Th>
      <Th wide right>
        Size
      </Th>
      <Th right>Received</Th>
    </>
  );

  return (
    <Card flush>
      <div className="flex min-h-11 flex-wrap items-center gap-2 border-b px-4 py-1.5">
        <span role="status" className="flex">
          <StatusBadge status="" tone={!live ? "neutral" : reachable ? "good" : "warn"}>
            {!live ? "Paused" : reachable ? "Live" : "Reconnecting"}
          </StatusBadge>
        </span>
        {resend && selected.length > 0 ? (
          <SelectionBar selected={selected} filter={filter} resend={resend} onClear={() => select([])} />
        ) : (
          <Button size="sm" variant="ghost" onClick={() => setPaused(!paused)}>
            <Icon aria-hidden /> {paused ? "Resume" : "Pause"}
          </Button>
        )}
      </div>
      {page.data.length === 0 ? (
        empty
      ) : (
        <Table label="Events" head={head}>
          {page.data.map((event) => (
            <EventRow
              key={event.id}
              event={event}
              href={`${path}/${event.id}`}
              names={names}
              selection={
                resend && {
                  checked: selected.includes(event),
                  onChange: (checked) =>
                    select(checked ? [...selected, event] : selected.filter((one) => one !== event)),
                }
              }
            />
          ))}
        </Table>
      )}
      <Pager nextCursor={page.nextCursor} />
    </Card>
  );
}
