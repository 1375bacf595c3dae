"use client";

import { History } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import type { Filter, Names } from "@/components/events/filter";
import { Button } from "@/components/ui/button";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Checkbox, Select } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import type { ActionResult } from "@/lib/http/action";
import type { StartedReplay } from "@/lib/services/replays/view";
import { amountOf, Counts, hasWork } from "./counts";
import { FilterInWords } from "./filter-in-words";
import { useDryRun } from "./use-dry-run";

type ReplayInput = Filter & {
  destinationId: string;
  sourceDestinationId?: string;
  onlyRouted: boolean;
  onlyMissed: boolean;
  dryRun?: boolean;
};

export type ReplayAction = (input: ReplayInput) => Promise<ActionResult<StartedReplay>>;

interface Props {
  filter: Filter;
  names: Names;
  replay: ReplayAction;
  /** The path of the Replays page, which is opened once the replay has started. */
  replaysPath: string;
}

function ReplayForm({ filter, names, replay, replaysPath }: Props) {
  const router = useRouter();
  const choices = names.destinations.filter(({ deleted }) => !deleted);
  const obvious = choices.length === 1 ? choices[0] : choices.find(({ id }) => id === filter.destinationId);
  const [destinationId, setDestinationId] = useState(obvious?.id ?? "");
  const [onlyRouted, setOnlyRouted] = useState(true);
  const [onlyMissed, setOnlyMissed] = useState(true);
  const input = { ...filter, sourceDestinationId: filter.destinationId, destinationId, onlyRouted, onlyMissed };
  const key = destinationId ? JSON.stringify([destinationId, onlyRouted, onlyMissed]) : undefined;
  const result = useDryRun(key, () => replay({ ...input, dryRun: true }));
  const found = result?.ok ? result.value : undefined;
  // The replay uses the dry run's time range, so that no event is sent that was not counted.
  const start = () => replay({ ...input, from: found?.filter.from, to: found?.filter.to });
  return (
    <Form action={start} onDone={() => router.push(replaysPath)}>
      <Select label="Send to" value={destinationId} onChange={(event) => setDestinationId(event.target.value)}>
        {!obvious && <option value="">Choose a destination</option>}
        {choices.map(({ id, name }) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </Select>
      <Checkbox
        label="Only events that match a route to this destination"
        hint={
          !onlyRouted && (
            <span className="text-warn">Events of connections with no route to it are sent too, as received.</span>
          )
        }
        checked={onlyRouted}
        onChange={(event) => setOnlyRouted(event.target.checked)}
      />
      <Checkbox
        label="Only events that this destination has not received"
        hint={!onlyMissed && <span className="text-warn">Events that it has already received are sent again.</span>}
        checked={onlyMissed}
        onChange={(event) => setOnlyMissed(event.target.checked)}
      />
      {destinationId && (
        <Counts result={result} title={(counted) => amountOf(counted, "event matches", "events match")}>
          {found && (
            <>
              Events <FilterInWords filter={found.filter} names={names} />.
            </>
          )}
          {found?.total === 0 && (onlyRouted || onlyMissed) && " Untick a box above to include more."}
        </Counts>
      )}
      <div className="flex justify-end gap-2">
        <DialogClose />
        <Submit disabled={!hasWork(found)}>{hasWork(found) ? `Replay ${amountOf(found, "event")}` : "Replay"}</Submit>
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
      title="Replay the events that match"
      description="Events are sent oldest first. Where a route leads to the destination, its filter, format and transform apply. Test events made here are left out, and so are synchronous hooks, whose vendor waits for your response."
    >
      <ReplayForm {...props} />
    </Dialog>
  );
}
