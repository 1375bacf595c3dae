import { z } from "zod";
import { boundedCount } from "../overview/view";

const failureGroup = z.object({
  kind: z
    .enum(["response", "no_response", "transform", "rejection", "junk"])
    .describe(
      "The first three are deliveries, by how their last attempt failed. A `rejection` may be genuine, and `junk` has no signature.",
    ),
  subjectId: z.string().describe("The destination of the deliveries, or the connection that rejected the requests."),
  subjectName: z.string(),
  cause: z.string().describe("The cause in a few words, such as `503 Service Unavailable`."),
  total: boundedCount,
  failed: z.int().describe("How many of the counted deliveries have used up their retries. The others are retrying."),
  since: z.date().describe("When the oldest of those counted was queued or received."),
  lastAt: z.date().describe("When the latest failure happened."),
  sample: z.object({
    id: z.string().describe("The event or the rejection that failed last."),
    detail: z.string().nullable().describe("Its error, or the start of the response's body."),
    path: z.string(),
  }),
  listPath: z.string().describe("The dashboard page that lists them."),
  fix: z.object({ advice: z.string(), action: z.string().describe("What to do at `path`."), path: z.string() }),
});

export const failuresView = z.object({
  data: z.array(failureGroup).describe("The largest group first, and junk last."),
  total: z.int().describe("The number of groups, of which `data` has at most `limit`."),
});

export type FailureGroup = z.output<typeof failureGroup>;
export type Failures = z.output<typeof failuresView>;
