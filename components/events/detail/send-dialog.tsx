"use client";

import { Send } from "lucide-react";
import { useState } from "react";
import { Button } from "@/components/ui/button";
import { Dialog, DialogClose } from "@/components/ui/dialog";
import { Select } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import type { ActionResult } from "@/lib/http/action";
import type { NamedResource } from "@/lib/services/events/choices";

interface Props {
  eventId: string;
  /** The destinations to which the event has no delivery yet. */
  destinations: NamedResource[];
  send(input: FormData): Promise<ActionResult>;
}

export function SendDialog({ eventId, destinations, send }: Props) {
  const [open, setOpen] = useState(false);
  return (
    <Dialog
      trigger={
        <Button>
          <Send aria-hidden /> Send to…
        </Button>
      }
      title="Send this event to another destination"
      description="It is retried on that destination's schedule. If a route leads there from this event's connection, its format is used and its filter is ignored."
      open={open}
      onOpenChange={setOpen}
    >
      <Form action={send} done="Queued to be sent." onDone={() => setOpen(false)}>
        <input type="hidden" name="id" value={eventId} />
        <Select name="destinationId" label="Destination">
          {destinations.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </Select>
        <div className="flex justify-end gap-2">
          <DialogClose />
          <Submit>Send</Submit>
        </div>
      </Form>
    </Dialog>
  );
}
