import type { InboundRequest } from "@/lib/providers/types";

/** A request whose body has been read. */
export interface ReceivedRequest extends InboundRequest {
  /** The rest of the URL after the token, including the query: `/orders?id=1` for `/in/{token}/orders?id=1`. */
  rest: string;
  /** The caller's IP address. Null if it is unknown or cannot be trusted. */
  callerAddress: string | null;
  /** The body as it was sent, if it was compressed. `payload` has the decompressed body. */
  compressed?: Buffer;
}

export function queryOf(rest: string): string {
  const start = rest.indexOf("?");
  return start === -1 ? "" : rest.slice(start + 1);
}
