import { z } from "zod";
import { service } from "../service";
import { readTeamHealth } from "./problems";
import type { Problem } from "./view";

const ON_EVERY_PAGE: Problem["kind"][] = [
  "storage_full",
  "requests_refused",
  "undelivered_pruned",
  "undelivered_at_risk",
  "events_set_aside",
  "engine_stalled",
  "rejections",
  "destination_stopped",
  "events_spooled",
  "storage_near_quota",
];

export interface Warning extends Problem {
  /** The number of other problems of the same kind. */
  others: number;
}

/** Lists the warnings shown on every page: the first problem of each urgent kind that nobody has acknowledged. */
export const listWarnings = service({
  role: "viewer",
  input: z.strictObject({}),
  async run(context): Promise<Warning[]> {
    const { problems } = await readTeamHealth(context, { connections: "rejected" });
    return ON_EVERY_PAGE.flatMap((kind) => {
      const [first, ...rest] = problems.filter((problem) => problem.kind === kind && !problem.acknowledged);
      return first ? { ...first, others: rest.length } : [];
    });
  },
});
