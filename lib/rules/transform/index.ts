import { randomUUID } from "node:crypto";
import { SECOND } from "@/lib/base/clock";
import { quoteInexactNumbers } from "@/lib/base/json";
import { MIB } from "@/lib/base/limits";
import { decodeHeaders } from "@/lib/base/payload";
import { storable } from "@/lib/base/text";
import type { EventView } from "../event-view";
import { splitTarget } from "../path";
import { payloadAsJson } from "../unified";
import { MAX_TRANSFORM_LENGTH, TRANSFORM_LIMITS, type TransformLimits } from "./limits";
import { SandboxPool } from "./pool";
import { readRequestChanges, type RequestChanges } from "./request";
import type { SandboxFailure, SandboxJob, SandboxResult } from "./sandbox";

export { MAX_TRANSFORM_LENGTH, TRANSFORM_LIMITS } from "./limits";

export type Transformed =
  | ({ body: Buffer } & RequestChanges)
  | { skipped: true }
  | {
      error: string;
      /** The transform was not run, through no fault of its own: no thread was free, or the hub is stopping. */
      unavailable?: true;
    };

export interface Transformer {
  /** Runs a transform on an event, and never rejects. The resulting body is JSON. No state survives between runs. */
  run(teamId: string, source: string, event: EventView): Promise<Transformed>;
  /**
   * Returns why a source cannot be used, or undefined if it can. It runs the top-level code but does not call
   * `transform`. The time counts towards the share of `teamId`, if given.
   */
  check(source: string, teamId?: string): Promise<string | undefined>;
  close(): Promise<void>;
}

const MAX_ERROR_LENGTH = 500;

function explain(result: Exclude<SandboxResult, { output: unknown }>, limits: TransformLimits): string {
  if (result.failure === "thrown") {
    return storable(
      `The transform failed${result.line ? ` on line ${result.line}` : ""}: ${result.text}`,
      MAX_ERROR_LENGTH,
    );
  }
  const messages: Record<SandboxFailure, string> = {
    missing: "must define a function named transform, as in function transform(event) { return event.body; }",
    nothing: "returned a value that cannot be written as JSON. Return the new body, or null to skip the event.",
    pending: "returned a promise that never settles. Transforms have no timers or network access.",
    time: `ran for longer than its time limit of ${limits.timeMs / SECOND} s.`,
    memory: `ran out of memory: its limit is ${limits.memoryBytes / MIB} MiB, the event included.`,
    stack: "overflowed its stack: calls or values are nested too deeply.",
    output: `returned more than its limit of ${limits.outputBytes / MIB} MiB.`,
    crash: `could not be run: its sandbox stopped${result.code ? ` (${result.code})` : ""}.`,
    busy: `was not run: it waited ${limits.waitMs / SECOND} s for other transforms to finish.`,
    closed: "was not run, because the hub is stopping.",
  };
  return `The transform ${messages[result.failure]}`;
}

/** Builds the sandbox's input. See `HARNESS` in programs.ts for how `mark` preserves the digits of large numbers. */
function jobFor(source: string, event: EventView): SandboxJob {
  const { id, type, provider, method = "POST", payload } = event;
  const mark = randomUUID();
  const headers = decodeHeaders(event.headers);
  const details = JSON.stringify({ id, type, provider, headers, method, ...splitTarget(event.path) });
  const { encoding, json } = payloadAsJson(payload);
  // Where `fields` is left out, the harness makes it the same object as `body`.
  const fields = encoding === "json" ? "" : `,"fields":${JSON.stringify(payload.fields ?? null)}`;
  return { source, mark, input: `${details.slice(0, -1)},"body":${quoteInexactNumbers(json, mark)}${fields}}` };
}

export function createTransformer(overrides: Partial<TransformLimits> = {}): Transformer {
  const limits = { ...TRANSFORM_LIMITS, ...overrides };
  const pool = new SandboxPool(limits);
  return {
    async run(teamId, source, event) {
      const result = await pool.run(teamId, source, () => jobFor(source, event));
      if ("failure" in result) {
        const wasNotRun = result.failure === "busy" || result.failure === "closed";
        return { error: explain(result, limits), unavailable: wasNotRun || undefined };
      }
      if (result.output === null) return { skipped: true };
      const changes = readRequestChanges(result.request ?? "{}");
      return "error" in changes ? changes : { body: Buffer.from(result.output), ...changes };
    },

    async check(source, teamId = "") {
      if (source.length > MAX_TRANSFORM_LENGTH)
        return `A transform can have at most ${MAX_TRANSFORM_LENGTH} characters.`;
      const result = await pool.run(teamId, source, () => ({ source, mark: randomUUID() }));
      return "failure" in result ? explain(result, limits) : undefined;
    },

    close: () => pool.close(),
  };
}
