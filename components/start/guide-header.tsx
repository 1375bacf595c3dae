import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { PageHeader } from "@/components/ui/page-header";
import { classes, TONES } from "@/components/ui/styles";

const STEPS = ["Pick a provider", "Send a test event", "See it arrive"];

/** The heading of the guide for new teams, with the user's place in it. `step` counts from 1. */
export function GuideHeader({ step, children }: { step: number; children: ReactNode }) {
  return (
    <>
      <PageHeader title="Get started" description={children} />
      <ol aria-label="Progress" className="flex flex-wrap gap-x-6 gap-y-2">
        {STEPS.map((title, index) => {
          const done = index + 1 < step;
          const current = index + 1 === step;
          return (
            <li key={title} aria-current={current ? "step" : undefined} className="flex items-center gap-2">
              <span
                className={classes(
                  "grid size-6 place-items-center rounded-full text-xs font-semibold",
                  current ? "bg-accent text-on-accent" : TONES[done ? "good" : "neutral"],
                )}
              >
                {done ? <Check role="img" aria-label="Done" className="size-3.5" /> : index + 1}
              </span>
              <span className={current ? "font-semibold" : "text-muted"}>{title}</span>
            </li>
          );
        })}
      </ol>
    </>
  );
}
