"use client";

import { Pause, Play } from "lucide-react";
import { useState, type ReactNode } from "react";
import { StatusBadge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Key } from "@/components/ui/keyboard";
import { Pager } from "@/components/ui/pager";
import { classes } from "@/components/ui/styles";
import { Table, Th } from "@/components/ui/table";
import { SECOND } from "@/lib/base/clock";
import type { EventRowData } from "@/lib/services/events/rows";
import type { Page } from "@/lib/services/paging";
import type { Filter, Names } from "../filter";
import { useRevision, type Revision } from "@/components/events/auto-refresh";
import { EventPanel } from "./event-panel";
import { EventRow, SelectBox, WIDE_ONLY } from "./event-row";
import { SelectionBar, type ResendSelection } from "./selection-bar";
import { useOpenEvent } from "./use-open-event";

interface Props {
  path: string;
  /** The URL of the list with its filters and cursor, and with no event open. */
  url: string;
  page: Page<EventRowData>;
  filter: Filter;
  names: Names;
  revision: Revision;
  /** Undefined when the user may not resend. */
  resend?: ResendSelection;
  empty: ReactNode;
  /** The event that is open beside the list. */
  opened?: { id: string; content: ReactNode };
}

export function EventList({ path, url, page, filter, names, revision, resend, empty, opened }: Props) {
  const [paused, setPaused] = useState(false);
  // The selection is cleared when the filter or the page changes.
  const [picked, setPicked] = useState({ url, ids: [] as string[] });
  if (picked.url !== url) setPicked({ url, ids: [] });
  const selected = page.data.filter(({ id }) => picked.ids.includes(id));
  const select = (events: EventRowData[]) => setPicked({ url, ids: events.map(({ id }) => id) });

  const ids = page.data.map(({ id }) => id);
  const { openId, hrefOf, open, step } = useOpenEvent(url, ids, opened?.id);

  // The rows stay where they are while someone works through them.
  const live = !paused && selected.length === 0 && !openId;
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
      <Th>Event</Th>
      <Th className={WIDE_ONLY}>Order or tracking number</Th>
      <Th className={WIDE_ONLY}>Connection</Th>
      <Th className={WIDE_ONLY}>Destination and last response</Th>
      <Th right className={WIDE_ONLY}>
        Received
      </Th>
    </>
  );

  const list = (
    <Card flush className="@container">
      <div className="flex min-h-11 flex-wrap items-center gap-2 border-b px-4 py-1.5">
        <span role="status" className="flex">
          <StatusBadge status="" tone={!live ? "neutral" : reachable ? "good" : "warn"}>
            {!live ? "Paused" : reachable ? "Live" : "Reconnecting"}
          </StatusBadge>
        </span>
        {resend && selected.length > 0 ? (
          <SelectionBar selected={selected} filter={filter} resend={resend} onClear={() => select([])} />
        ) : (
          !openId && (
            <Button size="sm" variant="ghost" onClick={() => setPaused(!paused)}>
              <Icon aria-hidden /> {paused ? "Resume" : "Pause"}
            </Button>
          )
        )}
        {openId && selected.length === 0 && (
          <span className="ml-auto text-xs text-muted">
            <Key>↑</Key> <Key>↓</Key> to move, <Key>Esc</Key> to close
          </span>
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
              href={hrefOf(event.id)}
              open={event.id === openId}
              onOpen={() => open(event.id)}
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
  return (
    <div className={classes(openId && "grid items-start gap-4 lg:grid-cols-[minmax(18rem,2fr)_minmax(0,3fr)]")}>
      {list}
      {openId && (
        <EventPanel
          href={`${path}/${openId}`}
          loading={openId !== opened?.id}
          onStep={step}
          onClose={() => open(undefined)}
        >
          <div key={opened?.id}>{opened?.content}</div>
        </EventPanel>
      )}
    </div>
  );
}
