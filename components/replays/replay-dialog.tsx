"use client";

import { History } from "lucide-react";
import { useRouter } from "next/navigation";
import { useEffect, useEffectEvent, useState } from "react";
import { describeFilter, type Filter, type Names } from "@/components/events/filter";
import { Button } from "@/components/ui/button";
import { callAction } from "@/components/ui/call-action";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Select } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import type { ActionResult } from "@/lib/http/action";
import type { Replay } from "@/lib/services/replays/view";

type ReplayInput = Filter & { destinationId: string; sourceDestinationId?: string; dryRun?: boolean };
type Counted = ActionResult<Pick<Replay, "total" | "filter">>;

interface Props {
  filter: Filter;
  names: Names;
  replay(input: ReplayInput): Promise<Counted>;
  /** The path of the Replays page, which is opened once the replay has started. */
  replaysPath: string;
}

function ReplayForm({ filter, names, replay, replaysPath }: Props) {
  const router = useRouter();
  const choices = names.destinations.filter(({ deleted }) => !deleted);
  const obvious = choices.length === 1 ? choices[0] : choices.find(({ id }) => id === filter.destinationId);
  const [destinationId, setDestinationId] = useState(obvious?.id ?? "");
  const [dryRun, setDryRun] = useState<{ destinationId: string; counted: Counted }>();
  const input = { ...filter, sourceDestinationId: filter.destinationId, destinationId };

  const count = useEffectEvent(() => callAction(() => replay({ ...input, dryRun: true })));
  useEffect(() => {
    // Server actions complete in the order of their calls, so the last result is for the last destination chosen.
    if (destinationId) void count().then((counted) => setDryRun({ destinationId, counted }));
  }, [destinationId]);

  const counted = dryRun?.destinationId === destinationId ? dryRun.counted : undefined;
  const found = counted?.ok ? counted.value : undefined;
  return (
    // The replay uses the dry run's end time, so that no event is sent that was not counted.
    <Form action={() => replay({ ...input, to: found?.filter.to })} onDone={() => router.push(replaysPath)}>
      <Select label="Send to" value={destinationId} onChange={(event) => setDestinationId(event.target.value)}>
        {!obvious && <option value="">Choose a destination</option>}
        {choices.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </Select>
      <div role="status">
        {destinationId && !counted && <Notice tone="neutral">Counting…</Notice>}
        {counted?.ok === false && <Notice tone="bad">{counted.error.message}</Notice>}
        {found && (
          <Notice title={`${plural(found.total, "event matches", "events match")}`}>
            Events {describeFilter(found.filter, names).join(", ")}.
          </Notice>
        )}
      </div>
      <div className="flex justify-end gap-2">
        <DialogClose />
        <Submit disabled={!found?.total}>{found?.total ? `Replay ${plural(found.total, "event")}` : "Replay"}</Submit>
      </div>
    </Form>
  );
}

export function ReplayDialog(props: Props) {
  return (
    <Dialog
      trigger={
        <Button>
          <History aria-hidden /> Replay…
        </Button>
      }
      title="Replay everything that matches"
      description="Each event is sent once more, oldest first, even if it was already delivered. A route to the destination applies its filter and format. Test events and synchronous hooks are left out."
    >
      <ReplayForm {...props} />
    </Dialog>
  );
}
