import type { ConnectionView } from "@/lib/services/connections/view";

/** Its latest request was rejected, so the vendor is probably getting nothing through. */
export const isRejecting = ({ lastRejectedAt, lastEventAt }: ConnectionView): boolean =>
  lastRejectedAt !== null && (lastEventAt === null || lastRejectedAt >= lastEventAt);

/** Changes when a request arrives, whatever becomes of it. */
export const revisionOf = ({ status, heldCount, rejectionCount, lastEventAt }: ConnectionView): string =>
  [status, heldCount, rejectionCount, lastEventAt?.getTime()].join(" ");

/** `custom` is no one's name. */
export const senderName = (provider: { id: string; name: string }): string =>
  provider.id === "custom" ? "the sender" : provider.name;
