import type { HeaderMap, Payload } from "@/lib/base/payload";
import type { EventKind } from "@/lib/domain/enums";
import type { ShipmentReport } from "@/lib/domain/shipments";

/** A stored event, as formats, transforms and channels see it. */
export interface EventView {
  id: string;
  teamId: string;
  /** Null for an event that Hookyard made itself, such as an alert. */
  connectionId: string | null;
  provider: string;
  kind: EventKind;
  type: string;
  receivedAt: Date;
  /** The request's method. It is absent, like `path`, on a ping, which has no request. */
  method?: string;
  /** What followed the token in the request's URL, with the query. Credentials in it are masked. */
  path?: string;
  /** The request's headers, without credentials. */
  headers: HeaderMap;
  payload: Payload;
  verified: boolean;
  /** Set on an item of a split batch, whose body is not the one that the vendor signed. */
  batchId?: string | null;
  /** The names of the headers in which the provider's scheme expects a signature. */
  signatureHeaders?(): readonly string[];
  shipments(): ShipmentReport[];
}
