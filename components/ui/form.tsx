"use client";

import { createContext, use, useEffect, useRef, useState, type ReactNode, type SyntheticEvent } from "react";
import { useFormStatus } from "react-dom";
import type { ActionResult } from "@/lib/http/action";
import { Button, type ButtonProps } from "./button";
import { callAction } from "./call-action";
import { Notice } from "./notice";
import { toast } from "./toast";

interface Failure {
  message: string;
  /** The input field that the service's error refers to. */
  field?: string;
  /** The name of the field that shows the message. Without one, the form shows it. */
  shownAt?: string;
}

const FailureContext = createContext<Failure | null>(null);

/**
 * Returns the form's error for the named field. If the message starts with the field's name, that is replaced by
 * `label`.
 */
export function useFieldError(name: string | undefined, label?: ReactNode): string | undefined {
  const failure = use(FailureContext);
  if (name === undefined || failure?.shownAt !== name) return undefined;
  const { message, field } = failure;
  const named = typeof label === "string" && field === name && /^[ :]/.test(message.slice(name.length));
  return named && message.startsWith(name) ? label + message.slice(name.length) : message;
}

/** Finds the field with this name, or else its nearest parent, such as `headers` for `headers.x-team`. */
function findField(form: HTMLFormElement | null, name: string | undefined): HTMLElement | undefined {
  if (!form || !name) return undefined;
  const field = form.querySelector<HTMLElement>(`[data-field="${CSS.escape(name)}"]`);
  return field ?? findField(form, name.split(".").slice(0, -1).join("."));
}

function focus(field: HTMLElement | undefined) {
  for (let fold = field?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
  field?.querySelector<HTMLElement>("input:not([type=hidden]), textarea, select")?.focus();
}

export interface FormProps<Value> {
  /** A server action with its leading arguments bound, or in a client component any function that calls one. */
  action(data: FormData): Promise<ActionResult<Value>>;
  /** The submit button's label. If you omit it, put a `<Submit>` among the children. */
  submit?: string;
  /** Shown beside the submit button, for example a Cancel link. */
  footer?: ReactNode;
  /** The message to show in a toast after success. */
  done?: string;
  onDone?(value: Value): void;
  /** Clears the form after success. Set it on any form that takes a secret. */
  reset?: boolean;
  label?: string;
  className?: string;
  children?: ReactNode;
}

/**
 * A form that calls a server action and keeps what was typed. An error is shown at the field that it names, until the
 * user edits that field. An error without a field is shown above the submit button.
 */
export function Form<Value>(props: FormProps<Value>) {
  const { action, submit, footer, done, onDone, reset, label, className = "space-y-4", children } = props;
  const form = useRef<HTMLFormElement>(null);
  const mayReset = useRef(false);
  const [failure, setFailure] = useState<Failure | null>(null);

  // React resets a form after every action, even a failed one, and does not call `onReset` when it does. A native
  // listener is therefore needed to prevent the reset.
  useEffect(() => {
    const element = form.current;
    const keep = (event: Event) => mayReset.current || event.preventDefault();
    element?.addEventListener("reset", keep);
    return () => element?.removeEventListener("reset", keep);
  }, []);

  async function run(data: FormData) {
    const result = await callAction(() => action(data));
    mayReset.current = result.ok && Boolean(reset);
    if (result.ok) {
      setFailure(null);
      if (done) toast(done);
      onDone?.(result.value);
    } else {
      const field = findField(form.current, result.error.field);
      setFailure({ ...result.error, shownAt: field?.dataset.field });
      focus(field);
    }
  }

  function forgetCorrected({ target }: SyntheticEvent) {
    if (findField(form.current, failure?.shownAt)?.contains(target as Node)) setFailure(null);
  }

  // A button inside a field, such as "Tick all", edits it without a change event.
  function onClick(event: SyntheticEvent) {
    if ((event.target as Element).closest("button")) forgetCorrected(event);
  }

  return (
    <form
      ref={form}
      action={run}
      onChange={forgetCorrected}
      onClick={onClick}
      aria-label={label}
      noValidate
      className={className}
    >
      <FailureContext value={failure}>{children}</FailureContext>
      {failure && !failure.shownAt && (
        <Notice tone="bad" role="alert" className="col-span-full basis-full">
          {failure.message}
        </Notice>
      )}
      {(submit || footer) && (
        <div className="flex flex-wrap items-center gap-2">
          {submit && <Submit>{submit}</Submit>}
          {footer}
        </div>
      )}
    </form>
  );
}

/**
 * The submit button. It ignores clicks while the form is pending. Pressing Enter in a field also clicks it, so the form
 * cannot be submitted twice at once.
 */
export function Submit(props: ButtonProps) {
  const { pending } = useFormStatus();
  const once = (event: { preventDefault(): void }) => pending && event.preventDefault();
  return <Button type="submit" variant="primary" pending={pending} onClick={once} {...props} />;
}
