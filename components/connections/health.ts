import type { ConnectionView } from "@/lib/services/connections/view";

/**
 * Returns the revision that the connection's page polls for. It changes whenever a request is accepted, held or
 * rejected, and with each handshake.
 */
export const revisionOf = (
  { status, heldCount, rejectionCount, lastEventAt }: ConnectionView,
  handshakes: { count: number }[],
): string =>
  [status, heldCount, rejectionCount, lastEventAt?.getTime(), ...handshakes.map(({ count }) => count)].join(" ");

/** The name for the sender in a sentence. The `custom` provider has no vendor name, so it is "the sender". */
export const senderName = (provider: { id: string; name: string }): string =>
  provider.id === "custom" ? "the sender" : provider.name;
