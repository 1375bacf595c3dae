"use client";

import { Check, Copy } from "lucide-react";
import { useEffect, useId, useState, type ReactNode } from "react";
import { SECOND } from "@/lib/base/clock";
import { Button, type ButtonStyle } from "./button";
import { toast } from "./toast";

/** The fallback for a page served over plain HTTP, which has no `navigator.clipboard`. */
function copyByCommand(text: string): boolean {
  const fill = (event: ClipboardEvent) => {
    event.clipboardData?.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return copied;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyByCommand(text);
  }
}

interface CopyButtonProps extends ButtonStyle {
  value: string;
  /** The button's accessible name, such as "Copy URL", for when it shows only the icon. */
  label?: string;
  children?: ReactNode;
}

export function CopyButton({ value, label = "Copy", children, ...look }: CopyButtonProps) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), 2 * SECOND);
    return () => clearTimeout(timer);
  }, [copied]);
  async function onClick() {
    if (await copy(value)) setCopied(true);
    else toast("The browser refused to copy. Select the text and copy it yourself.", "bad");
  }
  const iconOnly = children ? {} : ({ variant: "ghost", size: "sm", title: label, "aria-label": label } as const);
  return (
    <Button {...iconOnly} {...look} onClick={onClick}>
      {copied ? <Check aria-hidden className="text-good" /> : <Copy aria-hidden />}
      {children}
      <span aria-live="polite" className="sr-only">
        {copied && "Copied"}
      </span>
    </Button>
  );
}

interface CopyFieldProps {
  label: string;
  value: string;
  hint?: ReactNode;
  hideLabel?: boolean;
}

/** A value to paste somewhere else. It is a read-only input, so a test reads it with `inputValue()`. */
export function CopyField({ label, value, hint, hideLabel }: CopyFieldProps) {
  const id = useId();
  return (
    <div className="min-w-0">
      <label htmlFor={id} className={hideLabel ? "sr-only" : "mb-1 block font-medium"}>
        {label}
      </label>
      <div className="flex gap-2">
        <input
          id={id}
          readOnly
          value={value}
          onFocus={(event) => event.currentTarget.select()}
          className="h-9 w-full min-w-0 truncate rounded-md border bg-sunken px-2.5 font-mono text-[13px] text-ink sm:h-8"
        />
        <CopyButton value={value}>Copy</CopyButton>
      </div>
      {hint && <div className="mt-1 text-xs text-muted">{hint}</div>}
    </div>
  );
}
