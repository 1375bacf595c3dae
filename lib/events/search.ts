import { sql, type SQL } from "drizzle-orm";
import { isId } from "@/lib/base/ids";
import type { Executor } from "@/lib/db/client";
import { duplicates, events, rejections } from "@/lib/db/schema";
import { notRoutedTerm, PHRASE_BASE, queryTerms, runTerms } from "./search-terms";

/**
 * A search is common if more than this share of all events match it. Reading the newest events until a page is full is
 * then quicker than fetching every match.
 */
const COMMON_SHARE = 0.004;

/** The most runs of a phrase that are looked up in the index. All of them are then checked against `phrases`. */
const MAX_RUNS_LOOKED_UP = 12;

/** An event that is not among its team's newest so many is taken to have been indexed. */
const NEWEST_EVENTS = 1000;

/** A condition on a row of a search index. */
interface Match {
  condition: SQL;
  /** A matching row has a term from every list of one of these alternatives. It is used to estimate their number. */
  alternatives: number[][][];
}

const bigints = (terms: number[]): SQL => sql`${sql.param(terms)}::bigint[]`;

const anyTerm = (terms: number[]): Match => ({ condition: sql`terms && ${bigints(terms)}`, alternatives: [[terms]] });

/** The text's runs are next to each other in one value. Whatever `q` finds matches too, such as 12.5 for "12.50". */
function phraseMatch(teamId: string, text: string): Match {
  const whole = queryTerms(teamId, text);
  const runs = runTerms(teamId, text);
  if (runs.length <= 1) return anyTerm([...whole, ...runs.flatMap((term) => [term, -term])]);
  const lookedUp = [...new Set(runs)].slice(0, MAX_RUNS_LOOKED_UP).map((term) => [term, -term]);
  const hasEveryRun = sql.join(
    lookedUp.map((terms) => anyTerm(terms).condition),
    sql` and `,
  );
  // A run that the row lacks becomes a control character, which `phrases` never contains.
  const phrase = sql`(
    select string_agg(chr(coalesce(
      ${sql.raw(String(PHRASE_BASE))} + coalesce(array_position(terms, run), array_position(terms, -run)), 1)), '' order by ordinal)
    from unnest(${bigints(runs)}) with ordinality as runs (run, ordinal))`;
  return {
    condition: sql`(${anyTerm(whole).condition} or ${hasEveryRun}) and (${anyTerm(whole).condition} or strpos(phrases, ${phrase}) > 0)`,
    alternatives: [[whole], lookedUp],
  };
}

/** Estimates from PostgreSQL's statistics whether a match is common. A term that they do not list is rare. */
async function isCommon(db: Executor, { alternatives }: Match): Promise<boolean> {
  const known = await db.execute<{ term: string; share: number }>(sql`
    select term::text, share
    from pg_stats, unnest(most_common_elems::text::bigint[], most_common_elem_freqs) as known(term, share)
    where schemaname = current_schema() and tablename = 'event_terms' and attname = 'terms'
      and term = any(${bigints(alternatives.flat(2))})`);
  const shares = new Map(known.map(({ term, share }) => [Number(term), share]));
  const shareWithAny = (terms: number[]) => terms.reduce((sum, term) => sum + (shares.get(term) ?? 0), 0);
  const shareWithEach = (lists: number[][]) => lists.reduce((product, terms) => product * shareWithAny(terms), 1);
  return alternatives.some((lists) => shareWithEach(lists) > COMMON_SHARE);
}

/**
 * Builds the condition for the events that match, or whose id is in the array `also`. The planner assumes that a term
 * missing from its statistics is fairly common, and would scan every event for it. So unless the statistics say that
 * the match is common, `array(...)` forces the matches to be fetched from the index first.
 */
async function eventsWith(db: Executor, match: Match, also: SQL): Promise<SQL> {
  const matches = sql`select event_id from event_terms where ${match.condition}`;
  if (!(await isCommon(db, match))) return sql`${events.id} = any(array(${matches}) || ${also})`;
  return sql`(exists (${matches} and event_id = ${events.id} offset 0) or ${events.id} = any(${also}))`;
}

const ownId = (text: string): SQL => sql`array[${isId("evt", text.trim()) ? text.trim() : ""}::text]`;

/** The condition for the filter `q`, which also matches an event's own id. */
export const hasValue = (db: Executor, teamId: string, q: string): Promise<SQL> =>
  eventsWith(db, anyTerm(queryTerms(teamId, q)), ownId(q));

/** The condition for the filter `search`, which also matches an event by its own id and by its kept duplicates. */
export function hasPhrase(db: Executor, teamId: string, search: string): Promise<SQL> {
  const match = phraseMatch(teamId, search);
  const byDuplicate = sql`array(select event_id from duplicates where id = any(${idsIn("duplicate_terms", match)}))`;
  return eventsWith(db, match, sql`${byDuplicate} || ${ownId(search)}`);
}

const idsIn = (table: string, match: Match): SQL =>
  sql`array(select id from ${sql.identifier(table)} where ${match.condition})`;

/** The condition on `duplicates` for a search, which also matches a duplicate's own id. */
export const duplicateHasPhrase = (teamId: string, search: string): SQL =>
  sql`${duplicates.id} = any(${idsIn("duplicate_terms", phraseMatch(teamId, search))} || ${search.trim()}::text)`;

/** The condition on `rejections` for the filter `search`, which also matches a rejection's own id. */
export const rejectionHasPhrase = (teamId: string, search: string): SQL =>
  sql`${rejections.id} = any(${idsIn("rejection_terms", phraseMatch(teamId, search))} || ${search.trim()}::text)`;

/**
 * Narrows the events to those that may have no delivery, so that finding them does not read all that have one. The
 * newest events are always included, because they may not have been indexed yet.
 */
export function mayBeNotRouted(db: Executor, teamId: string): Promise<SQL> {
  const newest = sql`array(select id from events where team_id = ${teamId} order by id desc limit ${NEWEST_EVENTS})`;
  return eventsWith(db, anyTerm([notRoutedTerm(teamId)]), newest);
}
