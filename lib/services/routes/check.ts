import { and, eq, isNull, ne } from "drizzle-orm";
import { AppError, invalid } from "@/lib/base/errors";
import { routes } from "@/lib/db/schema";
import type { TeamDb } from "@/lib/db/team-db";
import { getsSignedEvent } from "@/lib/domain/enums";
import { providerInfo } from "@/lib/providers";
import type { ConnectionRow } from "../connections/view";
import type { TeamContext } from "../context";
import type { DestinationRow } from "../destinations/view";
import type { RouteInput } from "./fields";

/** Checks that a transform loads in the sandbox. The function is not called. */
export async function checkTransform({ hub, teamId }: TeamContext, transform: string | null | undefined) {
  const problem = transform == null ? undefined : await hub.transformer.check(transform, teamId);
  if (problem) throw invalid("transform", problem);
}

/** Refuses a format that would have no effect at this destination. */
export function checkFormat({ format }: RouteInput, destination: Pick<DestinationRow, "type">): void {
  if (format !== "unified" || getsSignedEvent(destination.type)) return;
  const why = "a chat channel, pager or mailbox gets a message that Hookyard writes";
  throw invalid("format", `The unified format needs a destination that gets the event itself: ${why}.`);
}

/**
 * Checks that this route may be the connection's one synchronous route. The caller must hold the connection's lock, so
 * that no other route becomes synchronous in the meantime.
 */
export async function checkSynchronous(tx: TeamDb, connection: ConnectionRow, destination: DestinationRow) {
  const provider = providerInfo(connection.provider);
  if (!provider.hasSynchronousHooks) {
    throw invalid("synchronous", `${provider.name} has no synchronous hooks, so its routes cannot be synchronous.`);
  }
  if (destination.type !== "http") {
    throw invalid("synchronous", "A synchronous route needs an HTTP destination, whose response goes to the vendor.");
  }
  const other = await tx.find(
    routes,
    and(
      eq(routes.connectionId, connection.id),
      ne(routes.destinationId, destination.id),
      eq(routes.synchronous, true),
      isNull(routes.deletedAt),
    ),
  );
  if (other) {
    const message = `${connection.name} already has a synchronous route (${other.id}), and can have only one.`;
    throw new AppError("conflict", message, "synchronous");
  }
}
