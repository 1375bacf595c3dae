import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";
import type { Problem } from "@/lib/services/overview/view";

const SEVERE: Problem["kind"][] = [
  "storage_full",
  "requests_refused",
  "undelivered_pruned",
  "undelivered_at_risk",
  "events_set_aside",
  "engine_stalled",
  "rejections",
  "destination_stopped",
  "dead_letters",
  "transform_failing",
  "destination_failing",
];

/** A problem has the same colour wherever it is shown. */
export function toneOfProblem({ kind, acknowledged }: Problem): "neutral" | "warn" | "bad" {
  if (acknowledged || kind === "unsigned_requests") return "neutral";
  return SEVERE.includes(kind) ? "bad" : "warn";
}

/** The page of a connection or a destination explains its other problems in notices and cards of its own. */
const SHOWN: Problem["kind"][] = [
  "requests_refused",
  "connection_silent",
  "transform_failing",
  "destination_failing",
  "backlog_growing",
];

/** The problems of one connection or destination, on its page at `path`. */
export function ProblemNotices({ problems, path }: { problems: Problem[]; path: string }) {
  return problems
    .filter(({ kind }) => SHOWN.includes(kind))
    .map((problem) => (
      <Notice
        key={problem.kind}
        tone={toneOfProblem(problem)}
        title={problem.title}
        action={problem.path !== path && <LinkButton href={problem.path}>{problem.action}</LinkButton>}
      >
        {problem.detail}
      </Notice>
    ));
}
