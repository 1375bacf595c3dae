"use client";

import { useState, type ReactNode } from "react";
import { Button, type ButtonStyle } from "./button";
import { Dialog, DialogClose } from "./dialog";
import { Form, Submit, type FormProps } from "./form";

interface Props extends Pick<FormProps<unknown>, "action" | "children">, Pick<ButtonStyle, "variant" | "size"> {
  /** The text of both the button that opens the dialog and its submit button. */
  label: string;
  title: string;
  description: ReactNode;
}

/** A confirmation dialog that contains a form. It closes after success. */
export function FormDialog({ label, title, description, variant, size, action, children }: Props) {
  const [open, setOpen] = useState(false);
  const trigger = (
    <Button variant={variant} size={size}>
      {label}
    </Button>
  );
  return (
    <Dialog trigger={trigger} title={title} description={description} open={open} onOpenChange={setOpen}>
      <Form action={action} onDone={() => setOpen(false)}>
        {children}
        <div className="flex justify-end gap-2">
          <DialogClose />
          <Submit variant={variant ?? "primary"}>{label}</Submit>
        </div>
      </Form>
    </Dialog>
  );
}
