"use client";

import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Form, Submit } from "@/components/ui/form";
import { amountOf, Counts, hasWork } from "./counts";
import type { ReplayAction } from "./replay-dialog";
import { useDryRun } from "./use-dry-run";

interface Props {
  destinationId: string;
  replay: ReplayAction;
}

function ResendForm({ destinationId, replay, close }: Props & { close(): void }) {
  const input = { destinationId, status: "failed", onlyRouted: false, onlyMissed: false } as const;
  const result = useDryRun(destinationId, () => replay({ ...input, dryRun: true }));
  const counted = result?.ok ? result.value : undefined;
  return (
    <Form
      action={() => replay({ ...input, to: counted?.filter.to })}
      done="The dead letters are being resent. The Replays page shows the progress."
      onDone={close}
    >
      <Counts result={result} title={(found) => amountOf(found, "dead letter")} />
      <div className="flex justify-end gap-2">
        <DialogClose />
        <Submit disabled={!hasWork(counted)}>
          {hasWork(counted) ? `Resend ${amountOf(counted, "dead letter")}` : "Resend"}
        </Submit>
      </div>
    </Form>
  );
}

/** Counts a destination's dead letters by connection, and resends them. */
export function ResendAllDialog(props: Props) {
  const [open, setOpen] = useState(false);
  return (
    <Dialog
      trigger={
        <Button size="sm" variant="primary">
          Resend all…
        </Button>
      }
      title="Resend this destination's dead letters"
      description="They are sent again, oldest first. Test events and synchronous hooks are left out: resend those from the list."
      open={open}
      onOpenChange={setOpen}
    >
      <ResendForm {...props} close={() => setOpen(false)} />
    </Dialog>
  );
}
