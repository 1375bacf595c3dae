import { Fragment } from "react";
import type { Filter, Names } from "@/components/events/filter";
import { nameIn } from "@/components/events/names";
import { Time } from "@/components/ui/time";

const bound = (word: string, time: string) => (
  <>
    {word} <Time value={time} dated />
  </>
);

/** Describes each condition of the filter as a phrase that can follow the word "events". */
export function FilterInWords({ filter, names }: { filter: Filter; names: Names }) {
  const { search, q, connectionId, type, destinationId, status, routed, responseStatus, mode, from, to } = filter;
  const there = destinationId ? ` to ${nameIn(names.destinations, destinationId)}` : "";
  const phrases = [
    connectionId && `from ${nameIn(names.connections, connectionId)}`,
    type && `of type ${type}`,
    (status || there) && `with a ${status ? `${status} ` : ""}delivery${there}`,
    routed !== undefined && (routed ? "that were routed" : "that were not routed"),
    responseStatus && (responseStatus === "none" ? "that got no response" : `that got a ${responseStatus} response`),
    mode && `in ${mode} mode`,
    search && `containing “${search}”`,
    q && `containing “${q}”`,
    from && bound("since", from),
    to && bound("before", to),
  ];
  return phrases.filter(Boolean).map((phrase, index) => (
    <Fragment key={index}>
      {index > 0 && ", "}
      {phrase}
    </Fragment>
  ));
}
