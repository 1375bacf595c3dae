"use client";

import { CircleAlert, CircleCheck, X } from "lucide-react";
import { useEffect, useState } from "react";
import { SECOND } from "@/lib/base/clock";
import { Button } from "./button";

interface Toast {
  message: string;
  tone: "good" | "bad";
}

const EVENT = "hookyard:toast";

/** Shows the result of an action. It works even if the control that started the action is no longer on the page. */
export function toast(message: string, tone: Toast["tone"] = "good"): void {
  window.dispatchEvent(new CustomEvent<Toast>(EVENT, { detail: { message, tone } }));
}

export function Toaster() {
  const [current, setCurrent] = useState<Toast | null>(null);
  useEffect(() => {
    const listen = (event: Event) => setCurrent((event as CustomEvent<Toast>).detail);
    window.addEventListener(EVENT, listen);
    return () => window.removeEventListener(EVENT, listen);
  }, []);
  useEffect(() => {
    // An error stays until it is dismissed.
    if (current?.tone !== "good") return;
    const timer = setTimeout(() => setCurrent(null), 6 * SECOND);
    return () => clearTimeout(timer);
  }, [current]);
  const Icon = current?.tone === "bad" ? CircleAlert : CircleCheck;
  return (
    <div aria-live="polite" className="pointer-events-none fixed inset-x-4 bottom-4 z-50 flex justify-center">
      {current && (
        <div className="flex max-w-lg items-center gap-2 rounded-lg border bg-surface py-1.5 pr-1.5 pl-3 shadow-float">
          <Icon aria-hidden className={`size-4 shrink-0 ${current.tone === "bad" ? "text-bad" : "text-good"}`} />
          <p className="min-w-0 wrap-anywhere">{current.message}</p>
          <Button
            variant="ghost"
            size="sm"
            aria-label="Dismiss"
            className="pointer-events-auto"
            onClick={() => setCurrent(null)}
          >
            <X aria-hidden />
          </Button>
        </div>
      )}
    </div>
  );
}
