import { SECOND } from "@/lib/base/clock";
import type { DueDestination } from "@/lib/delivery/due";
import { createDrain, type Drain, type DrainDeps, type Turns } from "./drain";
import { dueMessages, type Message } from "./messages";
import { addToReport, emptyReport, type RunReport } from "./report";

// An Inngest server works on a limited number of runs at once, for all teams together. So within a process, a team has
// one run that is taking new work. A further run of that team hands its destination to that one, and ends at once.

/** A run starts attempts for this long and leaves the rest to the next run, to fit a serverless host's time limit. */
export const RUN_MS = 20 * SECOND;

export type SendMessages = (messages: Message[]) => Promise<void>;

export interface Drainer {
  /**
   * Has the due deliveries of one team's destinations attempted, and then sends the messages for their next runs. Reports the
   * attempts that this run made, including those for destinations that were handed to it.
   */
  drain(destinationIds: string[], send: SendMessages, runId?: string): Promise<RunReport>;
  /** Hands a destination to the run that Inngest has started for its team in this process. False if there is none. */
  takeOver(due: DueDestination): boolean;
  /** Tells a run in this process of the destination's new deliveries. Returns false if no run is claiming for it. */
  wake(destinationId: string): boolean;
  /** Resolves when the runs that have started so far have ended. */
  settled(): Promise<void>;
  stop(): Promise<void>;
}

interface TeamRun {
  /** Inngest's id of the run. The attempts that the hub makes without Inngest have none. */
  id?: string;
  report: RunReport;
  /** When the run stops claiming, as a value of `performance.now()`. */
  end: number;
  inTurn: Turns;
  send: SendMessages;
  /** The work for each destination that the run has taken on. */
  work: Promise<void>[];
}

/** Runs a team's statements one after the other, so that its 500 destinations need no more connections than one. */
function createTurns(): Turns {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}

const handedTo = ({ id }: TeamRun): RunReport => ({
  ...emptyReport(),
  note: "Another run of this team took over the destination.",
  handedTo: id,
});

export function createDrainer(deps: DrainDeps): Drainer {
  const startDrain = createDrain(deps);
  const runsByTeam = new Map<string, TeamRun>();
  const claiming = new Map<string, Drain>();
  const unfinished = new Set<Promise<RunReport>>();
  let stopped = false;

  async function drainDestination(run: TeamRun, id: string, teamId: string, send: SendMessages): Promise<void> {
    const scheduleNextRun = async () =>
      send(await run.inTurn(() => dueMessages(deps, Infinity, { ids: [id], takeOver })));
    const drain = startDrain({
      id,
      teamId,
      inTurn: run.inTurn,
      isOver: () => stopped || performance.now() > run.end,
      onRecorded: (outcome) => addToReport(run.report, outcome),
    });
    claiming.set(id, drain);
    try {
      const { redundant, running } = await drain.claimed.finally(() => claiming.delete(id));
      // What is due now must not wait for a slow attempt to end.
      if (running > 0) await scheduleNextRun();
      await drain.finished;
      if (!redundant) await scheduleNextRun();
    } finally {
      await drain.finished;
    }
  }

  /** Waits for all of a run's work, including what is handed to it in the meantime. */
  async function finish(teamId: string, run: TeamRun): Promise<RunReport> {
    for (let index = 0; index < run.work.length; index++) await run.work[index]!.catch(() => {});
    if (runsByTeam.get(teamId) === run) runsByTeam.delete(teamId);
    await Promise.all(run.work);
    return run.report.attempts > 0 ? run.report : { ...run.report, note: "Nothing was due." };
  }

  function wake(id: string): boolean {
    claiming.get(id)?.wake();
    return claiming.has(id);
  }

  /** Returns the team's run, if it is still taking new work. */
  function currentRun(teamId: string): TeamRun | undefined {
    const run = runsByTeam.get(teamId);
    return run && !stopped && performance.now() < run.end ? run : undefined;
  }

  function addDestination(run: TeamRun, id: string, teamId: string, send: SendMessages): void {
    if (wake(id)) return;
    const work = drainDestination(run, id, teamId, send);
    // `finish` reports the error, but only after it has waited for the work before this.
    work.catch(() => {});
    run.work.push(work);
  }

  function takeOver({ destinationId, teamId }: DueDestination): boolean {
    const run = currentRun(teamId);
    if (run?.id === undefined) return false;
    addDestination(run, destinationId, teamId, run.send);
    return true;
  }

  async function drain(ids: string[], send: SendMessages, runId?: string): Promise<RunReport> {
    const found = await deps.sql<{ id: string; teamId: string }[]>`
      select id, team_id as "teamId" from destinations where id = any(${ids}::text[])`;
    if (!found[0]) return { ...emptyReport(), note: "There is no such destination." };
    const { teamId } = found[0];
    const current = currentRun(teamId);
    const run = current ?? {
      id: runId,
      report: emptyReport(),
      end: performance.now() + RUN_MS,
      inTurn: createTurns(),
      send,
      work: [],
    };
    for (const { id } of found) addDestination(run, id, teamId, send);
    if (current) return handedTo(current);
    runsByTeam.set(teamId, run);
    return finish(teamId, run);
  }

  const settled = async () => void (await Promise.allSettled(unfinished));

  return {
    drain(ids, send, runId) {
      const done = drain(ids, send, runId).finally(() => unfinished.delete(done));
      unfinished.add(done);
      return done;
    },
    takeOver,
    wake,
    settled,
    stop() {
      stopped = true;
      return settled();
    },
  };
}
