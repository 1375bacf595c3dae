"use client";

import { parse, stringify } from "lossless-json";
import { RefreshCw } from "lucide-react";
import Link from "next/link";
import { Badge, StatusBadge } from "@/components/ui/badge";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Code, CodeBlock } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import { plural } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { RouteChoices } from "@/lib/services/routes/choices";
import type { Preview } from "@/lib/services/routes/preview";
import type { PreviewState } from "./use-preview";

type Item = Preview["data"][number];

const OUTCOMES = {
  sent: { tone: "good", children: "Would send" },
  skipped: { tone: "neutral", children: "Would skip" },
  failed: { tone: "bad", children: "Would fail" },
  untried: { tone: "warn", children: "Not tried" },
} as const;

/**
 * Indents a JSON body, keeping its numbers as they were written. A truncated or non-JSON body is returned unchanged.
 */
function indented(body: string): string {
  try {
    return stringify(parse(body), null, 2) ?? body;
  } catch {
    return body;
  }
}

const headerLines = (headers: Record<string, string>) =>
  Object.entries(headers)
    .map(([name, value]) => `${name}: ${value}`)
    .join("\n");

interface OutcomeProps {
  base: string;
  item: Item;
  from?: string;
  open: boolean;
  chosen: boolean;
}

function Outcome({ base, item, from, open, chosen }: OutcomeProps) {
  return (
    <details open={open}>
      <summary className="flex items-center gap-2 px-4 py-2 -outline-offset-2 hover:bg-sunken/60">
        <StatusBadge status={item.outcome} {...OUTCOMES[item.outcome]} />
        <span className="min-w-0 flex-1 truncate font-mono text-xs">{item.type}</span>
        {chosen && <Badge tone="info">Your event</Badge>}
        {item.kind === "test" && <Badge>Test</Badge>}
        <span className="text-xs text-muted">
          <Time value={item.receivedAt} />
        </span>
      </summary>
      <div className="space-y-2 px-4 pb-3">
        {item.reason && <p className="wrap-anywhere">{item.reason}</p>}
        {item.orderValue && (
          <p className="wrap-anywhere">
            Kept in order with other events that have the value <Code>{item.orderValue}</Code>
          </p>
        )}
        {item.orderValue === null && (
          <p className="text-warn">
            This event would not be kept in order, because it has no text, number or boolean at that path.
          </p>
        )}
        {item.delaySeconds !== undefined && (
          <p>It would wait {plural(item.delaySeconds, "second")} before its first attempt.</p>
        )}
        {item.warnings?.map((warning) => (
          <p key={warning} className="wrap-anywhere text-warn">
            {warning}
          </p>
        ))}
        {Boolean(item.details?.length) && (
          <Details>
            {item.details?.map(({ label, value }) => (
              <Detail key={label} label={label}>
                <Code>{value}</Code>
              </Detail>
            ))}
          </Details>
        )}
        {item.headers && (
          <details className="space-y-2">
            <summary className="link w-fit text-xs">{plural(Object.keys(item.headers).length, "header")}</summary>
            <CodeBlock code={headerLines(item.headers)} label="Headers that would be sent" copy={false} wrap />
          </details>
        )}
        {item.body !== undefined && (
          <CodeBlock code={indented(item.body)} label="What would be sent" copy={false} wrap />
        )}
        {item.received !== undefined && (
          <>
            <p className="text-xs font-medium text-muted">As received</p>
            <CodeBlock code={indented(item.received)} label="What was received" copy={false} wrap />
          </>
        )}
        <Link
          href={`${base}/events/${item.eventId}`}
          target="_blank"
          prefetch={false}
          className="link text-xs wrap-anywhere"
        >
          Open this event of {from} in a new tab
        </Link>
      </div>
    </details>
  );
}

function summary({ preview, stale }: PreviewState): string {
  if (!preview) return stale ? "Trying the rules…" : "Tick a connection to try the rules on its latest events.";
  const { data } = preview;
  if (data.length === 0) return "There are no events to try the rules on yet. Send a test event from the connection.";
  const count = (outcome: Item["outcome"]) => data.filter((item) => item.outcome === outcome).length;
  const failing = count("failed") > 0 ? `, and ${count("failed")} would fail` : "";
  return `${count("sent")} of ${plural(data.length, "recent event")} would be sent${failing}.`;
}

interface Props {
  base: string;
  state: PreviewState;
  connections: RouteChoices["connections"];
  /** The event that the user came from. */
  chosenId?: string;
}

export function PreviewCard({ base, state, connections, chosenId }: Props) {
  const { preview, problem, stale, refresh } = state;
  const items = problem ? [] : (preview?.data ?? []);
  const first =
    items.find(({ eventId }) => eventId === chosenId) ??
    items.find(({ outcome }) => outcome === "failed") ??
    items.find(({ outcome }) => outcome === "sent");
  const description = (
    <p role="status" className={problem ? "wrap-anywhere text-warn" : undefined}>
      {problem ?? summary(state)}
    </p>
  );
  const button = (
    <Button size="sm" pending={stale} onClick={refresh}>
      {!stale && <RefreshCw aria-hidden />} Refresh
    </Button>
  );
  return (
    <Card title="Preview" description={description} actions={button} className="xl:sticky xl:top-4" flush>
      {items.length > 0 && (
        <ul aria-label="Recent events" aria-busy={stale} className="max-h-[75vh] divide-y overflow-y-auto">
          {items.map((item) => (
            <li key={item.eventId}>
              <Outcome
                base={base}
                item={item}
                from={connections.find(({ id }) => id === item.connectionId)?.name}
                open={item === first}
                chosen={item.eventId === chosenId}
              />
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
