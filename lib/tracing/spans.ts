// `Receipt` and `AttemptFacts` are all that a span can hold, so no URL, header, body or error text can reach a trace.

export interface Receipt {
  /** By `performance.now()`. */
  startedAt: number;
  method: string;
  status: number;
  outcome: string;
  /** The event that the request became, or that it is a duplicate of. */
  eventId?: string;
  connection?: { id: string; teamId: string; provider: string };
}

export interface AttemptFacts {
  eventId: string;
  destination: { id: string; teamId: string; type: string };
  /** Absent for a synchronous hook, whose delivery is stored afterwards. */
  deliveryId?: string;
  number: number;
  trigger: string;
}

export interface AttemptSpan {
  /** The W3C `traceparent` header that names this span. */
  traceparent: string;
  end(result: { succeeded: boolean; statusCode?: number }): void;
}
