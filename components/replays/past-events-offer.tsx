"use client";

import { useRouter } from "next/navigation";
import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Form, Submit } from "@/components/ui/form";
import { amountOf, Counts, hasWork } from "./counts";
import { useMissed, type MissedScope } from "./use-missed";

interface Props extends MissedScope {
  base: string;
  destinationName: string;
}

/** Offers to send the past events that new or changed routes take. It appears only if there are some. */
export function PastEventsOffer({ base, destinationName, ...scope }: Props) {
  const router = useRouter();
  const { result, counted, send, periodField } = useMissed(scope);
  // Once the user has chosen a period, the offer stays even if that period has no events.
  const [state, setState] = useState<"untouched" | "in use" | "declined">("untouched");
  if (state === "declined" || (state === "untouched" && !hasWork(counted))) return null;
  return (
    <Card
      title="Send past events too?"
      description={`Routes apply to events as they arrive. These earlier ones match the saved rules, and ${destinationName} has not received them.`}
    >
      <Form label="Send past events" action={send} onDone={() => router.push(`${base}/replays`)}>
        <div
          className="grid items-start gap-4 md:grid-cols-[14rem_minmax(0,32rem)]"
          onChange={() => setState("in use")}
        >
          {periodField}
          <Counts result={result} title={(found) => `${amountOf(found, "event")} to send`} />
        </div>
        <div className="flex gap-2">
          <Submit disabled={!hasWork(counted)}>
            {hasWork(counted) ? `Send ${amountOf(counted, "event")}` : "Send"}
          </Submit>
          <Button onClick={() => setState("declined")}>Not now</Button>
        </div>
      </Form>
    </Card>
  );
}
