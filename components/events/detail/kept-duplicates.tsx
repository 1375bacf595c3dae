import { Download } from "lucide-react";
import { ActionButton, type ActionButtonProps } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { buttonClass } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { formatBytes } from "@/components/ui/format";
import { Pager } from "@/components/ui/pager";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { DuplicateView } from "@/lib/services/duplicates/view";
import type { EventPageData } from "@/lib/services/events/page";
import type { EventDetail } from "@/lib/services/events/view";

interface Props {
  /** The path of the event's page. */
  path: string;
  page: EventPageData;
  /** The duplicate that a search led to. It is marked. */
  foundId?: string;
  /** Returns the action that releases a duplicate. Undefined when the user is a viewer. */
  release?: (duplicateId: string) => ActionButtonProps<unknown>["action"];
}

const CONFIRM = {
  title: "Release this duplicate?",
  body: "It becomes an event of its own, with a new id, and is forwarded along the connection's current routes.",
  label: "Release",
};

const PART_NAMES = { type: "Type", method: "Method", path: "Extra path" };

type Difference = [what: string, inEvent: string | null, inDuplicate: string | null];

function differencesOf(event: EventDetail, duplicate: DuplicateView): Difference[] {
  return duplicate.differs.flatMap((part): Difference[] => {
    if (part !== "body") return [[PART_NAMES[part], event[part] || null, duplicate[part] || null]];
    const fields = duplicate.changedFields;
    if (fields?.length) return fields.map((field) => [field.path || "Body", field.event, field.duplicate]);
    return [[fields ? "The body's layout only" : "Body", formatBytes(event.size), formatBytes(duplicate.size)]];
  });
}

function Differences({ event, duplicate }: { event: EventDetail; duplicate: DuplicateView }) {
  const head = (
    <>
      <Th className="w-1/3">What differs</Th>
      <Th className="w-1/3">Event</Th>
      <Th>Duplicate</Th>
    </>
  );
  return (
    <Table label={`How ${duplicate.id} differs`} head={head}>
      {differencesOf(event, duplicate).map((cells, row) => (
        <Tr key={row}>
          {cells.map((text, column) => (
            <Td key={column} className="align-top font-mono text-xs wrap-anywhere">
              {text ?? <span className="font-sans text-muted">Absent</span>}
            </Td>
          ))}
        </Tr>
      ))}
    </Table>
  );
}

/** The card that lists the duplicates that differ from the event. It renders nothing if there are none. */
export function KeptDuplicates({ path, page: { event, duplicates, connection }, foundId, release }: Props) {
  if (!duplicates?.data.length) return null;
  return (
    <Card
      flush
      title="Duplicates that differ"
      description="Deduplication matched these requests to this event, so they were not forwarded. If one is really a different event, release it: it is then stored and routed as a new event."
    >
      <ul className="divide-y">
        {duplicates.data.map((duplicate) => (
          <li key={duplicate.id}>
            <div className="flex flex-wrap items-center justify-between gap-2 border-b px-4 py-2">
              <span className="flex flex-wrap items-center gap-x-2">
                <Time value={duplicate.receivedAt} exact />
                {duplicate.id === foundId && <Badge tone="warn">The request you searched for</Badge>}
              </span>
              <div className="flex gap-2">
                <a href={`${path}/duplicates/${duplicate.id}/body`} download className={buttonClass({ size: "sm" })}>
                  <Download aria-hidden /> Download
                </a>
                {release && !connection?.deleted && (
                  <ActionButton
                    size="sm"
                    variant={duplicate.id === foundId ? "primary" : "secondary"}
                    action={release(duplicate.id)}
                    confirm={CONFIRM}
                  >
                    Release
                  </ActionButton>
                )}
              </div>
            </div>
            <Differences event={event} duplicate={duplicate} />
          </li>
        ))}
      </ul>
      <Pager nextCursor={duplicates.nextCursor} param="duplicates" />
    </Card>
  );
}
