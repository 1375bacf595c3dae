import { listHandshakes } from "@/lib/services/connections/handshakes";
import type { ConnectionView } from "@/lib/services/connections/view";
import type { TeamContext } from "@/lib/services/context";
import { getConnectionOverview } from "@/lib/services/overview/subject";
import { revisionOf } from "@/lib/services/revision";

/** Loads what can change while a connection's Set-up page is open, and the revision that the page polls for. */
export async function loadSetUpState(context: TeamContext, connection: ConnectionView) {
  const { id } = connection;
  const [overview, { data: handshakes }] = await Promise.all([
    getConnectionOverview(context, { id }),
    listHandshakes(context, { id }),
  ]);
  return { overview, handshakes, revision: revisionOf([connection, overview.health, overview.problems, handshakes]) };
}
