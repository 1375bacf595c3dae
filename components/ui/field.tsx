"use client";

import { useId, type ComponentProps, type ReactNode } from "react";
import { classes, controlClass } from "./styles";
import { useFieldError } from "./form";

interface FieldProps {
  /**
   * The field's name in the service's input, with dots if it is nested. A service's error is matched to its field by
   * this name.
   */
  name?: string;
  label: ReactNode;
  hint?: ReactNode;
  /** An error found in the browser. Errors from the enclosing `<Form>`'s action are shown automatically. */
  error?: string;
  hideLabel?: boolean;
  optional?: boolean;
  /** Classes for the field's wrapper, for example to set its width. */
  className?: string;
}

function useField({ name, label, hint, error: given }: FieldProps) {
  const id = useId();
  const error = useFieldError(name, label) ?? given;
  const describedBy = classes(error && `${id}-error`, Boolean(hint) && `${id}-hint`) || undefined;
  const notes = (
    <>
      {error && (
        <p id={`${id}-error`} role="alert" className="mt-1 text-xs font-medium wrap-anywhere text-bad">
          {error}
        </p>
      )}
      {hint && (
        <div id={`${id}-hint`} className="mt-1 text-xs text-muted">
          {hint}
        </div>
      )}
    </>
  );
  return { control: { id, name, "aria-invalid": error ? true : undefined, "aria-describedby": describedBy }, notes };
}

type Control = ReturnType<typeof useField>["control"];

/** Puts a label, hint and error around a custom control. `children` must spread its argument onto the control. */
export function Field({ children, ...field }: FieldProps & { children(control: Control): ReactNode }) {
  const { control, notes } = useField(field);
  return (
    <div data-field={field.name} className={classes("min-w-0", field.className)}>
      <div className={field.hideLabel ? "sr-only" : "mb-1 flex items-baseline gap-2"}>
        <label htmlFor={control.id} className="font-medium">
          {field.label}
        </label>
        {field.optional && <span className="text-xs text-muted">Optional</span>}
      </div>
      {children(control)}
      {notes}
    </div>
  );
}

/** One label, hint and error for several controls: checkboxes, radio buttons, or rows of an editor. */
export function Fieldset({ children, ...field }: FieldProps & { children: ReactNode }) {
  const { control, notes } = useField(field);
  return (
    <fieldset
      data-field={field.name}
      aria-describedby={control["aria-describedby"]}
      className={classes("min-w-0", field.className)}
    >
      <legend className={field.hideLabel ? "sr-only" : "mb-1.5 font-medium"}>{field.label}</legend>
      <div className="space-y-2">{children}</div>
      {notes}
    </fieldset>
  );
}

function split<Props extends FieldProps>({ name, label, hint, error, hideLabel, optional, className, ...rest }: Props) {
  return [{ name, label, hint, error, hideLabel, optional, className }, rest] as const;
}

type Mono = { mono?: boolean };

export function Input({ mono, ...props }: FieldProps & Mono & ComponentProps<"input">) {
  const [field, rest] = split(props);
  const look = controlClass({ mono });
  return <Field {...field}>{(control) => <input {...control} className={look} {...rest} />}</Field>;
}

export function Textarea({ mono, ...props }: FieldProps & Mono & ComponentProps<"textarea">) {
  const [field, rest] = split(props);
  const look = controlClass({ mono, lines: true });
  return (
    <Field {...field}>
      {(control) => <textarea {...control} rows={4} spellCheck={!mono} className={look} {...rest} />}
    </Field>
  );
}

export function Select(props: FieldProps & ComponentProps<"select">) {
  const [field, rest] = split(props);
  return <Field {...field}>{(control) => <select {...control} className={controlClass()} {...rest} />}</Field>;
}

function Choice(props: FieldProps & ComponentProps<"input">) {
  const [field, rest] = split(props);
  // A choice with a `value` is one of a group with the same name. The group's fieldset shows the error for it.
  const alone = rest.value === undefined;
  const { control, notes } = useField(alone ? field : { ...field, name: undefined });
  return (
    <div data-field={alone ? field.name : undefined} className={classes("relative flex gap-2", field.className)}>
      {alone && field.name && <input type="hidden" name={field.name} value="false" disabled={rest.disabled} />}
      <input {...control} name={field.name} value="true" className="mt-0.5 size-4 shrink-0 accent-accent" {...rest} />
      <div className="min-w-0">
        <label htmlFor={control.id} className={field.hideLabel ? "sr-only" : "block wrap-anywhere"}>
          {field.label}
        </label>
        {notes}
      </div>
    </div>
  );
}

/** Without `value`, the checkbox submits true or false. With `value`, it adds that value to the list called `name`. */
export function Checkbox(props: FieldProps & ComponentProps<"input">) {
  return <Choice type="checkbox" {...props} />;
}

export function Radio(props: FieldProps & ComponentProps<"input"> & { value: string }) {
  return <Choice type="radio" {...props} />;
}
