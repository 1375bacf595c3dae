import type { ReactNode } from "react";
import { Code } from "@/components/ui/code-block";
import { Notice } from "@/components/ui/notice";
import { Time } from "@/components/ui/time";
import type { DestinationView } from "@/lib/services/destinations/view";

const WAITING = "Its deliveries are waiting, and are not using up their retries.";

/** Explains why a destination that is not active gets no deliveries. `action` is the button that resumes it. */
export function StatusNotice({ destination, action }: { destination: DestinationView; action?: ReactNode }) {
  const { status, statusReason, nextProbeAt } = destination;
  if (status === "active") return null;
  if (status === "paused") {
    return (
      <Notice tone="warn" title="This destination is paused" action={action}>
        {WAITING} They go out when it is resumed.
      </Notice>
    );
  }
  return (
    <Notice tone="bad" title={`This destination is ${status}`} action={action}>
      <p>{statusReason ?? "A team member set this status."}</p>
      <p>
        {WAITING}{" "}
        {nextProbeAt ? (
          <>
            Hookyard periodically sends one of them as a probe, and resumes the destination when a probe succeeds. Next
            probe: <Time value={nextProbeAt} />.
          </>
        ) : (
          "Fix the cause or edit the destination, then enable it."
        )}
      </p>
    </Notice>
  );
}

export function ConfirmationNotice({ destination, action }: { destination: DestinationView; action?: ReactNode }) {
  if (!destination.awaitingConfirmation) return null;
  return (
    <Notice tone="warn" title="This address is not confirmed yet" action={action}>
      A link was mailed to {destination.target}. Its deliveries wait until someone there opens it and confirms.
    </Notice>
  );
}

export function ListenerNotice({ destination: { type, listenedAt } }: { destination: DestinationView }) {
  if (type !== "listener" || !listenedAt) return null;
  return (
    <Notice title="This is a developer's machine">
      Its events wait until <Code>hookyard listen</Code> fetches them. It last polled <Time value={listenedAt} />. This
      destination is deleted after three days without a poll, and its failures raise no alerts.
    </Notice>
  );
}
