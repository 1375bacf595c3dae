import { FILTER_NAMES, PERIODS, type Filter, type ListFilter } from "@/components/events/filter";
import { queryValue, type SearchParams } from "@/lib/http/page";
import { timeInput } from "@/lib/services/time-input";

/** Rewrites a time as people write it in the form that every browser reads. A bad one is left for the service to explain. */
const strictTime = (text: string | undefined) => timeInput.safeParse(text).data ?? text;

/**
 * Reads the list's filters from its URL. `shown` is what links and the filter bar keep. `filter` is what the services
 * get, in which a period such as the last hour has become a `from`.
 */
export function readListFilter(query: SearchParams, now: Date): { shown: ListFilter; filter: Filter } {
  const texts = Object.fromEntries(FILTER_NAMES.map((name) => [name, queryValue(query, name)]));
  const routed = texts.routed === undefined ? undefined : texts.routed !== "false";
  const given: Filter = { ...texts, routed, from: strictTime(texts.from), to: strictTime(texts.to) };
  const period = given.from || given.to ? undefined : PERIODS.find(({ id }) => id === queryValue(query, "period"));
  const from = period ? new Date(now.getTime() - period.ms).toISOString() : given.from;
  return { shown: { ...given, period: period?.id }, filter: { ...given, from } };
}
