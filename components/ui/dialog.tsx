"use client";

import { Dialog as Radix } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import { Button } from "./button";

interface Props {
  /** The button that opens the dialog. It gets the focus back when the dialog closes. */
  trigger: ReactElement;
  title: string;
  description?: ReactNode;
  open?: boolean;
  onOpenChange?(open: boolean): void;
  children: ReactNode;
}

export function Dialog({ trigger, title, description, children, ...state }: Props) {
  return (
    <Radix.Root {...state}>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 grid place-items-center overflow-y-auto bg-scrim p-4">
          <Radix.Content className="w-full max-w-md min-w-0 space-y-4 rounded-xl border bg-surface p-5 shadow-float">
            <div className="space-y-1 wrap-anywhere">
              <Radix.Title className="text-base font-semibold">{title}</Radix.Title>
              <Radix.Description asChild>
                <div className="text-muted">{description}</div>
              </Radix.Description>
            </div>
            {children}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

export function DialogClose({ children = "Cancel" }: { children?: ReactNode }) {
  return (
    <Radix.Close asChild>
      <Button>{children}</Button>
    </Radix.Close>
  );
}
