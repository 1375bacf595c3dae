import { hash } from "node:crypto";

/** A search finds a reference by its end if it gives at least this many letters and digits. */
export const MIN_ENDING = 4;

/** Only this many runs of letters and digits of one reference are indexed. */
const MAX_RUNS = 12;

/** Spaces, hyphens of any kind, and invisible characters that come along when text is copied. */
const SEPARATORS = /[\s\p{Pd}\p{Cf}]/gu;

/** Returns the form in which two spellings of one tracking number are equal. */
export const normaliseNumber = (reference: string): string =>
  reference.replace(SEPARATORS, "").toUpperCase() || reference;

const runsOf = (text: string): string[] => text.toUpperCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];

/** A term is a 52-bit hash that includes the team, so that a look-up never reads another team's rows. */
const term = (teamId: string, kind: "whole" | "run" | "ending", text: string): number =>
  parseInt(hash("sha256", `${teamId} ${kind} ${text}`).slice(0, 13), 16);

/** The term that finds a whole reference, without regard to case, spaces, hyphens and `#`. */
export const wholeTerm = (teamId: string, reference: string): number =>
  term(teamId, "whole", normaliseNumber(reference).replaceAll("#", "") || reference);

function endingTerms(teamId: string, runs: string[]): number[] {
  const characters = [...runs.join("")];
  return characters.length < MIN_ENDING ? [] : [term(teamId, "ending", characters.slice(-MIN_ENDING).join(""))];
}

const runTerms = (teamId: string, runs: string[]) => runs.slice(0, MAX_RUNS).map((run) => term(teamId, "run", run));

/**
 * Returns what makes a shipment findable by these references. `terms` is indexed and narrows a search down, and
 * `searchText`, such as ` 1Z999 | ORD 2003 |`, decides it.
 */
export function indexReferences(teamId: string, references: string[]): { terms: number[]; searchText: string } {
  const terms = references.flatMap((reference) => {
    const runs = runsOf(reference);
    // A long last run needs no term of its own, because the ending finds it.
    const endsLong = endingTerms(teamId, runs.slice(-1)).length > 0;
    const otherRuns = endsLong ? runs.slice(0, -1) : runs;
    return [wholeTerm(teamId, reference), ...endingTerms(teamId, runs), ...runTerms(teamId, otherRuns)];
  });
  const texts = references.map((reference) => ` ${runsOf(reference).join(" ")} |`);
  return { terms: [...new Set(terms)], searchText: [...new Set(texts)].join("") };
}

/** One way in which a search can match. Each `text` has only letters, digits, spaces and `|`. */
export interface ReferenceSearch {
  /** Matches a shipment that has all these terms, and `text` in its `searchText`. */
  phrase: { terms: number[]; text: string };
  /** Matches a shipment that has this term, and `text` in its `searchText` with the spaces removed. */
  ending?: { terms: number[]; text: string };
}

/** Returns undefined if the text has no letters or digits. */
export function searchFor(teamId: string, text: string): ReferenceSearch | undefined {
  const runs = runsOf(text);
  if (runs.length === 0) return undefined;
  const ending = endingTerms(teamId, runs);
  return {
    phrase: { terms: runTerms(teamId, runs), text: ` ${runs.join(" ")} ` },
    ending: ending.length > 0 ? { terms: ending, text: `${runs.join("")}|` } : undefined,
  };
}
