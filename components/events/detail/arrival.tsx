import Link from "next/link";
import { Card } from "@/components/ui/card";
import { Code, Prose } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import { formatBytes, formatUtc, plural } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import { findProvider, providerInfo } from "@/lib/providers";
import type { EventPageData } from "@/lib/services/events/page";
import type { EventDetail } from "@/lib/services/events/view";
import { labelOf } from "../names";

function Verification({ event: { kind, verification, recovered } }: { event: EventDetail }) {
  if (kind === "alert") return "Hookyard raised this alert itself.";
  if (kind === "test" && verification === null)
    return "Not verified: Hookyard made this test event, and had no secret or private key to sign it with.";
  return (
    <>
      {verification ?? "Not verified: its connection accepted unsigned requests."}
      {kind === "test" && <p className="text-muted">A test event, which Hookyard made as the vendor would send it.</p>}
      {recovered && (
        <p className="text-muted">It was held or rejected when it arrived, and passed verification later.</p>
      )}
    </>
  );
}

function whatWasProven({ kind, provider, verification }: EventDetail): string | undefined {
  if (verification === null || kind === "test" || !findProvider(provider)) return undefined;
  if (verification === "Basic auth" || verification === "Token") {
    return "The sender has this connection's credentials. Nothing is signed, so only HTTPS protects the body.";
  }
  return providerInfo(provider).proves;
}

function Duplicates({ event: { duplicateCount, repeatedAt } }: { event: EventDetail }) {
  if (duplicateCount === 0) return "None";
  return (
    <>
      {plural(duplicateCount, "duplicate")}, not forwarded; the vendor got a 200
      {repeatedAt.length < duplicateCount && ". The latest:"}
      <ul className="text-muted tabular-nums">
        {repeatedAt.toReversed().map((time, index) => (
          <li key={index}>
            <Time value={time} clock />
          </li>
        ))}
      </ul>
    </>
  );
}

/** The card that shows when and how an event was received. `base` is the team's base path. */
export function Arrival({ base, page: { event, connection, batch } }: { base: string; page: EventPageData }) {
  const proven = whatWasProven(event);
  return (
    <Card title="Arrival">
      <Details>
        <Detail label="Received">
          <Time value={event.receivedAt} exact />
        </Detail>
        <Detail label="In UTC">{formatUtc(event.receivedAt)}</Detail>
        {connection && (
          <Detail label="Connection">
            {connection.deleted ? (
              labelOf(connection)
            ) : (
              <Link prefetch={false} href={`${base}/connections/${connection.id}`} className="link">
                {connection.name}
              </Link>
            )}
          </Detail>
        )}
        <Detail label="Verification">
          <Verification event={event} />
        </Detail>
        {proven && (
          <Detail label="What was proven">
            <Prose>{proven}</Prose>
          </Detail>
        )}
        <Detail label="Duplicates">
          <Duplicates event={event} />
        </Detail>
        {event.callerAddress && <Detail label="Caller's address">{event.callerAddress}</Detail>}
        {event.kind !== "alert" && <Detail label="Method">{event.method}</Detail>}
        {event.batchId && (
          <Detail label="Batch">
            {batch ? (
              <>
                One of {plural(batch.itemCount, "item")}.{" "}
                <a href={`${base}/events/${event.id}/batch`} download className="link">
                  Download the whole request ({formatBytes(batch.size)})
                </a>
              </>
            ) : (
              "The whole request was erased with another of its events."
            )}
          </Detail>
        )}
        {event.path && (
          <Detail label="Extra path">
            <Code>{event.path}</Code>
          </Detail>
        )}
        <Detail label="Size">{formatBytes(event.size)}</Detail>
      </Details>
    </Card>
  );
}
