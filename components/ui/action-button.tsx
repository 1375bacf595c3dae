"use client";

import { useState, useTransition, type ReactNode } from "react";
import type { ActionResult } from "@/lib/http/action";
import { Button, type ButtonProps } from "./button";
import { callAction } from "./call-action";
import { Dialog, DialogClose } from "./dialog";
import { Notice } from "./notice";
import { toast } from "./toast";

export interface ActionButtonProps<Value> extends Omit<ButtonProps, "onClick" | "pending"> {
  /** A server action with all its arguments bound: `remove.bind(null, teamId, { id })`. */
  action(): Promise<ActionResult<Value>>;
  /** Asks for confirmation in a dialog first. `label` is the text of the dialog's confirm button. */
  confirm?: { title: string; body?: ReactNode; label: string };
  /** The message to show in a toast after success. */
  done?: string;
  onDone?(value: Value): void;
}

export function ActionButton<Value>({ action, confirm, done, onDone, ...button }: ActionButtonProps<Value>) {
  const [pending, start] = useTransition();
  const [open, setOpen] = useState(false);
  const [error, setError] = useState<string>();

  function run() {
    if (pending) return;
    start(async () => {
      const result = await callAction(action);
      if (!result.ok) return confirm ? setError(result.error.message) : toast(result.error.message, "bad");
      setOpen(false);
      if (done) toast(done);
      onDone?.(result.value);
    });
  }

  if (!confirm) return <Button {...button} pending={pending} onClick={run} />;
  function onOpenChange(next: boolean) {
    setError(undefined);
    setOpen(next);
  }
  return (
    <Dialog
      trigger={<Button {...button} />}
      title={confirm.title}
      description={confirm.body}
      open={open}
      onOpenChange={onOpenChange}
    >
      {error && (
        <Notice tone="bad" role="alert">
          {error}
        </Notice>
      )}
      <div className="flex justify-end gap-2">
        <DialogClose />
        <Button variant={button.variant === "danger" ? "danger" : "primary"} pending={pending} onClick={run}>
          {confirm.label}
        </Button>
      </div>
    </Dialog>
  );
}
