import type { InboundRequest } from "@/lib/providers/types";

/** A request whose body has been read. */
export interface ReceivedRequest extends InboundRequest {
  /** What followed the token in the URL, query included. */
  rest: string;
  /** Null when it cannot be trusted. */
  callerAddress: string | null;
  /** The body as it was sent, where that was compressed. */
  compressed?: Buffer;
}

export function queryOf(rest: string): string {
  const start = rest.indexOf("?");
  return start === -1 ? "" : rest.slice(start + 1);
}
