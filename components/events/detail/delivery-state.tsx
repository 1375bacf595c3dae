import Link from "next/link";
import { plural } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { DeliveryDetail } from "@/lib/services/deliveries/view";

const STOPPED = {
  paused: ["is paused", "Resume it"],
  suspended: ["is suspended after failing for a while. It resumes when a probe gets through", "See why"],
  disabled: ["is disabled", "See why, and enable it"],
  retry_after: ["has asked for a wait with Retry-After", "See until when"],
  unconfirmed: ["has not confirmed its address", "See how to confirm it"],
};

/** Says in one sentence how a delivery ended or what it is waiting for. `base` is the team's base path. */
export function DeliveryState({ delivery, base }: { delivery: DeliveryDetail; base: string }) {
  const { waiting, status, attemptCount, nextAttemptAt, destinationId } = delivery;
  const link = (path: string, words: string) => (
    <Link prefetch={false} href={base + path} className="link">
      {words}
    </Link>
  );
  switch (waiting?.reason) {
    case "sending":
      return "An attempt is under way.";
    case "turn":
      return "It is due, and is queued behind the destination's rate and concurrency limits.";
    case "listener":
      return "It waits until a pull consumer or hookyard listen fetches it.";
    case "retry":
      return nextAttemptAt ? (
        <>
          Next retry: <Time value={nextAttemptAt} exact />
        </>
      ) : (
        "It waits for its next attempt."
      );
    case "delay":
      return (
        <>
          Its route delays it until <Time value={nextAttemptAt!} exact />
        </>
      );
    case "order":
      return (
        <>
          Events are kept in order, and {link(`/events/${waiting.behindEventId}`, "an earlier event")} has to go first.
        </>
      );
    case undefined:
      break;
    default: {
      const [why, linkText] = STOPPED[waiting!.reason];
      return (
        <>
          It waits because the destination {why}. {link(`/destinations/${destinationId}`, linkText!)}.
        </>
      );
    }
  }
  if (status === "failed")
    return `A dead letter after ${plural(attemptCount, "attempt")}. It is not tried again unless it is resent.`;
  if (status === "cancelled") return "It was cancelled while it waited.";
  if (status === "skipped") return "The route's transform returned null, so nothing was sent.";
  return null;
}
