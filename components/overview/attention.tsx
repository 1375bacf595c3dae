import { CircleAlert, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { plural } from "@/components/ui/format";
import type { OverviewView, Problem } from "@/lib/services/overview/view";
import { toneOfProblem } from "./problem-notices";

const ICONS = {
  bad: <CircleAlert aria-hidden className="mt-0.5 size-4 shrink-0 text-bad" />,
  warn: <TriangleAlert aria-hidden className="mt-0.5 size-4 shrink-0 text-warn" />,
  neutral: <Info aria-hidden className="mt-0.5 size-4 shrink-0 text-muted" />,
};

interface Props {
  attention: OverviewView["attention"];
  /** The buttons that fix a problem on the spot, or acknowledge it. */
  fixFor(problem: Problem): ReactNode;
}

/** Further problems of the same kind are folded away, so that every kind is in view. */
const SHOWN_OF_A_KIND = 2;

function ProblemList({ label, problems, fixFor }: Pick<Props, "fixFor"> & { label: string; problems: Problem[] }) {
  return (
    <ul aria-label={label} className="divide-y">
      {problems.map((problem) => (
        <li key={problem.kind + problem.subjectId} className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-2.5">
          <div className="flex min-w-0 flex-[1_1_18rem] gap-2.5">
            {ICONS[toneOfProblem(problem)]}
            <div className="min-w-0 wrap-anywhere">
              <p className="font-medium">
                {problem.title} {problem.acknowledged && <Badge>Acknowledged</Badge>}
              </p>
              <p className="text-[13px]/5 text-muted">{problem.detail}</p>
            </div>
          </div>
          <div className="flex flex-wrap gap-2 pl-6.5">
            <LinkButton size="sm" href={problem.path} prefetch={false}>
              {problem.action}
            </LinkButton>
            {fixFor(problem)}
          </div>
        </li>
      ))}
    </ul>
  );
}

export function Attention({ attention: { data, total }, fixFor }: Props) {
  if (total === 0) return null;
  const shown = data.filter((one) => data.filter(({ kind }) => kind === one.kind).indexOf(one) < SHOWN_OF_A_KIND);
  const folded = data.filter((one) => !shown.includes(one));
  return (
    <Card flush title="Needs attention">
      <ProblemList label="Needs attention" problems={shown} fixFor={fixFor} />
      {total > shown.length && (
        <details className="border-t">
          <summary className="px-4 py-2 text-xs text-muted -outline-offset-2 hover:text-ink">
            {plural(total - shown.length, "more problem")}
          </summary>
          <ProblemList label="More problems" problems={folded} fixFor={fixFor} />
          {total > data.length && (
            <p className="border-t px-4 py-2 text-xs text-muted">
              And {plural(total - data.length, "other")}. The Connections and Destinations pages list all that are not
              healthy first.
            </p>
          )}
        </details>
      )}
    </Card>
  );
}
