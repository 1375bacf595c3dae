import { crc32 } from "node:zlib";
import type { Call } from "../support/destination";

/** Every request carries its number in this header, which no provider's deduplication looks at. */
export const NUMBER_HEADER = "x-ledger";

/**
 * What must become of a request if it is acknowledged. `forwarded`: it reaches the destination, under one id. `kept`: it
 * is found in the database at the end, and is never forwarded. `forged`: it is never forwarded.
 */
export type Fate = "forwarded" | "kept" | "forged";

const FATES: Fate[] = ["forwarded", "kept", "forged"];
const ACKNOWLEDGED = 1;
const ARRIVED = 2;
const MAX_PROBLEMS = 20;

/** The ledger keeps 14 bytes for each request, in pages of this many. */
const PAGE = 2 ** 16;

const newPage = () => ({
  fate: new Uint8Array(PAGE),
  state: new Uint8Array(PAGE),
  body: new Uint32Array(PAGE),
  respondedId: new Uint32Array(PAGE),
  arrivedId: new Uint32Array(PAGE),
});

export type Ledger = ReturnType<typeof createLedger>;

/** What the senders were told, and what the destination took. Bodies and ids are compared by their checksums. */
export function createLedger() {
  const pages: ReturnType<typeof newPage>[] = [];
  const counts = { acknowledged: 0, spooled: 0, arrived: 0, redelivered: 0, forged: 0, unreachable: 0, slowestMs: 0 };
  const byInput: Record<string, number> = {};
  const problems: string[] = [];
  let next = 0;

  const locate = (n: number) => [(pages[Math.floor(n / PAGE)] ??= newPage()), n % PAGE] as const;

  function problem(text: string): void {
    if (problems.length < MAX_PROBLEMS) problems.push(text);
  }

  /** Notes that a request was found where `fate` says that it should be. */
  function found(n: number, fate: Fate, body: Buffer): void {
    const [page, at] = locate(n);
    if (FATES[page.fate[at]] !== fate) problem(`Request ${n} was ${fate}, and should be ${FATES[page.fate[at]]}.`);
    if (page.body[at] !== crc32(body)) problem(`Request ${n} was changed.`);
    page.state[at] |= ARRIVED;
  }

  return {
    counts,
    byInput,
    problems,
    problem,
    found,
    /** Enters a request that is about to be sent, and returns its number. */
    enter(fate: Fate, body: string): number {
      const [page, at] = locate(next);
      page.fate[at] = FATES.indexOf(fate);
      page.body[at] = crc32(body);
      return next++;
    },
    /** `eventId` is the id in the response, if it had one. */
    acknowledge(n: number, input: string, eventId?: string): void {
      const [page, at] = locate(n);
      if (!(page.state[at] & ACKNOWLEDGED)) counts.acknowledged++;
      page.state[at] |= ACKNOWLEDGED;
      if (eventId) page.respondedId[at] = crc32(eventId);
      byInput[input] = (byInput[input] ?? 0) + 1;
    },
    take({ body, headers }: Call): void {
      const n = Number(headers[NUMBER_HEADER]);
      const [page, at] = locate(n);
      const id = crc32(headers["webhook-id"]);
      if (!(page.state[at] & ARRIVED)) counts.arrived++;
      else if (page.arrivedId[at] === id) counts.redelivered++;
      else problem(`Request ${n} became two events.`);
      page.arrivedId[at] = id;
      found(n, "forwarded", body);
    },
    /** The acknowledged requests that did not meet their fate, or arrived under another id than the response gave. */
    lost(): number[] {
      const lost: number[] = [];
      for (let n = 0; n < next; n++) {
        const [{ state, fate, respondedId, arrivedId }, at] = locate(n);
        const isOtherEvent = FATES[fate[at]] === "forwarded" && respondedId[at] && respondedId[at] !== arrivedId[at];
        if (state[at] & ACKNOWLEDGED && (!(state[at] & ARRIVED) || isOtherEvent)) lost.push(n);
      }
      return lost;
    },
  };
}
