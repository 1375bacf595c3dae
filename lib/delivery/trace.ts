import type { Tracing } from "@/lib/tracing";
import type { AttemptFacts, AttemptSpan } from "@/lib/tracing/spans";
import type { OutgoingRequest } from "./request";

/** Starts an attempt's span, and names it in the request's `traceparent` header in place of the vendor's. */
export async function startAttemptSpan(
  tracing: Tracing,
  facts: AttemptFacts,
  request: OutgoingRequest,
): Promise<AttemptSpan> {
  const span = await tracing.startAttempt(facts);
  // Chat services have no use for it.
  if (request.kind === "http" && facts.destination.type === "http") {
    request.headers.traceparent = span.traceparent;
    delete request.headers.tracestate;
  }
  return span;
}
