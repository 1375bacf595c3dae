import { Check } from "lucide-react";
import type { ReactNode } from "react";
import { classes, TONES } from "@/components/ui/styles";

/** One numbered step of a connection's set-up. */
export function Step(props: { number: number; title: string; done: boolean; children: ReactNode }) {
  const { number, title, done, children } = props;
  const mark = "grid size-6 shrink-0 place-items-center rounded-full text-xs font-semibold";
  return (
    <li className="p-4">
      <div className="flex items-center gap-3">
        <span className={classes(mark, TONES[done ? "good" : "neutral"])}>
          {done ? <Check role="img" aria-label="Done" className="size-3.5" /> : number}
        </span>
        <h2 className="min-w-0 font-semibold wrap-anywhere">{title}</h2>
      </div>
      <div className="mt-2 space-y-3 sm:pl-9">{children}</div>
    </li>
  );
}
