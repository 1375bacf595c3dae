"use client";

import { useRouter, useSearchParams } from "next/navigation";
import { amountOf, Counts, hasWork } from "@/components/replays/counts";
import type { ReplayAction } from "@/components/replays/replay-dialog";
import { useDryRun } from "@/components/replays/use-dry-run";
import { useMissed } from "@/components/replays/use-missed";
import { Button } from "@/components/ui/button";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { toast } from "@/components/ui/toast";
import type { ActionResult } from "@/lib/http/action";
import type { Retry } from "@/lib/services/destinations/retry";
import type { DestinationView } from "@/lib/services/destinations/view";

interface Props {
  base: string;
  destination: Pick<DestinationView, "id" | "name" | "status">;
  replay: ReplayAction;
  countRetries(): Promise<ActionResult<Retry>>;
  retry(): Promise<ActionResult<Retry>>;
}

function NotActiveNotice({ destination: { name, status } }: Pick<Props, "destination">) {
  if (status === "active") return null;
  return (
    <Notice tone="warn">
      {name} is {status}, so deliveries wait until it is active again.
    </Notice>
  );
}

function MissedForm({ base, destination, replay }: Props) {
  const router = useRouter();
  const { result, counted, send, periodField } = useMissed({ destinationId: destination.id, replay });
  return (
    // The dialog's URL is replaced, so that going back does not offer to send the events again.
    <Form action={send} onDone={() => router.replace(`${base}/replays`)}>
      {periodField}
      <Counts result={result} title={(found) => amountOf(found, "event was missed", "events were missed")} />
      <NotActiveNotice destination={destination} />
      <div className="flex justify-end gap-2">
        <DialogClose />
        <Submit disabled={!hasWork(counted)}>{hasWork(counted) ? `Send ${amountOf(counted, "event")}` : "Send"}</Submit>
      </div>
    </Form>
  );
}

function RetryForm({ destination, countRetries, retry, close }: Props & { close(): void }) {
  const result = useDryRun(destination.id, countRetries);
  const counted = result?.ok ? result.value : undefined;
  const deliveries = (found: Retry) => amountOf(found, "delivery", "deliveries");
  function onDone(retried: Retry) {
    toast(
      retried.status === "active"
        ? `Retrying ${deliveries(retried)}.`
        : `Once the destination is active, it gets ${deliveries(retried)} right away.`,
    );
    close();
  }
  return (
    <Form action={() => retry()} onDone={onDone}>
      <Counts result={result} title={(found) => `${amountOf(found, "delivery waits", "deliveries wait")} for a retry`}>
        {counted?.total === 0 && "For deliveries that have used up their retries, choose “Send what was missed”."}
      </Counts>
      <NotActiveNotice destination={destination} />
      <div className="flex justify-end gap-2">
        <DialogClose />
        <Submit disabled={!hasWork(counted)}>
          {counted && hasWork(counted) ? `Retry ${deliveries(counted)}` : "Retry"}
        </Submit>
      </div>
    </Form>
  );
}

/** The two ways to catch a destination up. `?action=retry` or `?action=missed` in the URL opens that dialog. */
export function CatchUpDialogs(props: Props) {
  const query = useSearchParams();
  const { name } = props.destination;
  function show(action: string | undefined) {
    const url = new URL(window.location.href);
    if (action) url.searchParams.set("action", action);
    else url.searchParams.delete("action");
    window.history.replaceState(null, "", url);
  }
  const stateOf = (action: string) => ({
    open: query.get("action") === action,
    onOpenChange: (open: boolean) => show(open ? action : undefined),
  });
  return (
    <>
      <Dialog
        trigger={<Button>Retry all now…</Button>}
        title="Retry all now"
        description={`Every delivery to ${name} that waits for a retry is attempted now, within the destination's rate and concurrency limits. Dead letters are not included.`}
        {...stateOf("retry")}
      >
        <RetryForm {...props} close={() => show(undefined)} />
      </Dialog>
      <Dialog
        trigger={<Button>Send what was missed…</Button>}
        title="Send what was missed"
        description={`Sends ${name} every event that matches one of its routes and has not been delivered to it, oldest first. That includes dead letters, cancelled deliveries, and events from before a route was added or changed.`}
        {...stateOf("missed")}
      >
        <MissedForm {...props} />
      </Dialog>
    </>
  );
}
