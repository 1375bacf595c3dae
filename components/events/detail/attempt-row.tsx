import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import { StatusBadge } from "@/components/ui/badge";
import { CodeBlock } from "@/components/ui/code-block";
import { formatDuration } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { Attempt } from "@/lib/services/deliveries/view";
import { HeaderList } from "./header-list";

const TRIGGERS = { schedule: "", resend: "Resend", probe: "Probe", synchronous: "While the vendor waited" };

function Side({ title, children }: { title: ReactNode; children: ReactNode }) {
  return (
    <div className="min-w-0 space-y-2">
      <h3 className="text-xs font-semibold">{title}</h3>
      {children}
    </div>
  );
}

function Exchange({ attempt }: { attempt: Attempt }) {
  const { number, target, requestHeaders, requestBody, statusCode, responseHeaders, responseBody, error } = attempt;
  const quiet = "text-xs wrap-anywhere text-muted";
  return (
    <div className="grid gap-x-6 gap-y-4 px-4 pt-1 pb-4 sm:pl-10 @3xl:grid-cols-2">
      <Side title="Response">
        {error && <p className="wrap-anywhere text-bad">{error}</p>}
        {responseBody && (
          <CodeBlock code={responseBody} label={`Response to attempt ${number}`} wrap className="[&>pre]:max-h-56" />
        )}
        {responseHeaders && <HeaderList headers={responseHeaders} />}
        {!responseBody && !attempt.succeeded && (
          <p className={quiet}>{statusCode === null ? "No response was received." : "The response had no body."}</p>
        )}
      </Side>
      <Side
        title={
          <>
            Request, at <Time value={attempt.startedAt} exact />
          </>
        }
      >
        {target === null ? (
          <p className={quiet}>Nothing was sent.</p>
        ) : (
          <p className="font-mono text-xs wrap-anywhere">{target}</p>
        )}
        {requestHeaders && <HeaderList headers={requestHeaders} />}
        {requestBody !== null && (
          <CodeBlock code={requestBody} label={`Request of attempt ${number}`} wrap className="[&>pre]:max-h-56" />
        )}
        {target !== null && requestBody === null && <p className={quiet}>The event's body was sent unchanged.</p>}
      </Side>
    </div>
  );
}

interface Props {
  attempt: Attempt;
  /** The latest attempt starts open if it failed, unless that would only repeat `shownError`. */
  latest: boolean;
  /** The error of the attempt that is explained above the list. */
  shownError?: string | null;
}

export function AttemptRow({ attempt, latest, shownError }: Props) {
  const { number, succeeded, statusCode, trigger, error } = attempt;
  const word = succeeded ? "Succeeded" : "Failed";
  const isExplained = statusCode === null && error === shownError;
  const open = latest && !succeeded && !isExplained;
  return (
    <details open={open} className="group">
      <summary className="flex flex-wrap items-center gap-x-2 px-4 py-2 text-[13px] -outline-offset-2 hover:bg-sunken/60 [&::-webkit-details-marker]:hidden">
        <ChevronRight aria-hidden className="size-4 shrink-0 text-muted group-open:rotate-90" />
        <span className="font-medium tabular-nums">Attempt {number}</span>
        <StatusBadge status={succeeded ? "succeeded" : "failed"}>
          {statusCode === null ? word : `${word}: ${statusCode}`}
        </StatusBadge>
        <span className="min-w-0 flex-1 basis-0 truncate text-muted max-sm:invisible">
          {[TRIGGERS[trigger], statusCode === null && !open && !isExplained && error].filter(Boolean).join(" · ")}
        </span>
        <span className="flex gap-4 text-muted tabular-nums max-sm:basis-full max-sm:pl-6">
          <span>{formatDuration(attempt.durationMs)}</span>
          <Time value={attempt.startedAt} clock />
        </span>
      </summary>
      <Exchange attempt={attempt} />
    </details>
  );
}
