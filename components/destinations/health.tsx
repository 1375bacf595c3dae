import Link from "next/link";
import { Detail, Details } from "@/components/ui/details";
import { formatCapped, plural } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { Backlog } from "@/lib/services/destinations/backlog";
import type { DestinationView } from "@/lib/services/destinations/view";

const boundedCount = (count: number, cap: number) => formatCapped({ count: Math.min(count, cap), more: count > cap });

interface Props {
  /** The path of the event list, filtered to this destination. */
  eventsHref: string;
  destination: DestinationView;
  backlog: Backlog;
}

export function Health({ eventsHref, destination, backlog }: Props) {
  const { lastSuccessAt, failingSince, consecutiveFailures, lastError, recentAttempts, retryAfterAt } = destination;
  const { waiting, deadLetters, cap, oldestWaitingAt } = backlog;
  return (
    <Details>
      <Detail label="Last success">{lastSuccessAt ? <Time value={lastSuccessAt} /> : "Never"}</Detail>
      {failingSince && (
        <Detail label="Failed in a row">
          {plural(consecutiveFailures, "attempt")}, since <Time value={failingSince} clock />
        </Detail>
      )}
      {recentAttempts.failed > consecutiveFailures && (
        <Detail label="Recent requests to it">
          {recentAttempts.failed} of the last {recentAttempts.count} failed
        </Detail>
      )}
      {(failingSince || recentAttempts.failed > 0) && lastError && <Detail label="Its last error">{lastError}</Detail>}
      {retryAfterAt && (
        <Detail label="Held back">
          It asked with Retry-After for nothing to be sent until <Time value={retryAfterAt} exact />
        </Detail>
      )}
      <Detail label="Backlog">
        {waiting === 0 ? "None" : `${boundedCount(waiting, cap)} waiting`}
        {oldestWaitingAt && (
          <>
            , the oldest from <Time value={oldestWaitingAt} />. See the{" "}
            <Link className="link" href={`${eventsHref}&status=pending`}>
              pending
            </Link>{" "}
            and the{" "}
            <Link className="link" href={`${eventsHref}&status=retrying`}>
              retrying
            </Link>
            .
          </>
        )}
      </Detail>
      <Detail label="Dead letters">
        {deadLetters === 0 ? (
          "None"
        ) : (
          <Link className="link" href={`${eventsHref}&status=failed`}>
            {boundedCount(deadLetters, cap)} to look at and resend
          </Link>
        )}
      </Detail>
    </Details>
  );
}
