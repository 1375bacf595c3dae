import { KIB, MIB } from "@/lib/base/limits";
import { readStalledSeconds } from "@/lib/delivery/engine-stall";
import { alertPath, ENGINE_STALL, whyBacklogGrows, type AlertKind } from "@/lib/domain/alerts";
import { countResults } from "@/lib/domain/recent-attempts";
import { whyRefused } from "@/lib/domain/storage";
import { findProvider } from "@/lib/providers";
import type { TeamContext } from "../context";
import { readStorage } from "../teams/storage";
import { withAcknowledgements } from "./acknowledgements";
import {
  readConnections,
  readDestinations,
  type ConnectionScope,
  type DestinationScope,
  type ConnectionState,
  type DestinationState,
} from "./health";
import { storageProblems } from "./storage-problems";
import { PROBLEM_KINDS, type FoundProblem } from "./view";

type MaybeProblem = FoundProblem | false;

const alertPathFor = (teamId: string, subjectId: string) => (kind: AlertKind) => alertPath({ kind, teamId, subjectId });

function connectionProblems(teamId: string, connection: ConnectionState): MaybeProblem[] {
  const { id, name, health } = connection;
  const page = alertPathFor(teamId, id);
  const provider = findProvider(connection.provider);
  const warning = provider?.stopsSending ? ` If that goes on, ${provider.name} may turn the webhook off.` : "";
  return [
    connection.refusedRecently && {
      kind: "requests_refused",
      title: `${name} is refusing requests`,
      detail: `${whyRefused(connection.lastRefusal)} A vendor that does not retry has lost those events.`,
      action: "Open",
      path: page("connection_refusing"),
    },
    connection.rejecting && {
      kind: "rejections",
      title: `Requests to ${name} were rejected`,
      detail: `They may be genuine, but they failed verification and were not forwarded.${warning}`,
      action: "See why",
      path: page("rejection_burst"),
      lastAt: connection.lastRejectedAt,
    },
    connection.getsUnsigned && {
      kind: "unsigned_requests",
      title: `${name} got requests with no signature`,
      detail: "They were rejected, and are probably junk. If they came from the vendor, turn on signing there.",
      action: "See them",
      path: page("rejection_burst"),
      lastAt: connection.lastUnsignedAt,
    },
    connection.holding && {
      kind: "requests_held",
      title: `${name} is holding requests`,
      detail: "They are verified and forwarded once it has its secret.",
      action: "Add the secret",
      path: `/t/${teamId}/connections/${id}`,
    },
    health === "silent" && {
      kind: "connection_silent",
      title: `${name} is silent`,
      detail: `No event has come for over ${connection.silenceMinutes} min. The vendor may have turned the webhook off.`,
      action: "Check the set-up",
      path: page("connection_silent"),
    },
    !connection.routed &&
      connection.lastEventAt !== null && {
        kind: "connection_unrouted",
        title: `${name} has no route`,
        detail: "Its events are kept, but go nowhere.",
        action: "Add a route",
        path: `/t/${teamId}/routes/new?connectionId=${id}`,
      },
  ];
}

function describeFailures({ recentAttempts, consecutiveFailures: inARow, lastError }: DestinationState): string {
  const { count, failed } = countResults(recentAttempts);
  if (failed > inARow) return `${failed} of its last ${count} attempts failed. The last error: ${lastError}`;
  return `Its last ${inARow === 1 ? "attempt" : `${inARow} attempts`} failed: ${lastError}`;
}

function destinationProblems(teamId: string, destination: DestinationState): MaybeProblem[] {
  const { id, name, health, failingTransform: transform } = destination;
  const path = `/t/${teamId}/destinations/${id}`;
  return [
    (health === "suspended" || health === "disabled") && {
      kind: "destination_stopped",
      title: `${name} is ${health}`,
      detail: `${destination.statusReason ?? ""} Its deliveries wait until it is active again.`.trim(),
      action: "Open",
      path,
    },
    destination.lastDeadLetterAt !== null && {
      kind: "dead_letters",
      title: `${name} has dead letters`,
      detail: "They used up their retries, and go out only if you resend them.",
      action: "See them",
      path: alertPathFor(teamId, id)("dead_letters"),
      lastAt: destination.lastDeadLetterAt,
    },
    transform !== null && {
      kind: "transform_failing",
      title: `The transform from ${transform.connectionName} to ${name} keeps failing`,
      detail: `An event on which it fails is not sent. ${transform.error ?? ""}`.trim(),
      action: "Fix the transform",
      path: `/t/${teamId}/routes/${transform.routeId}${transform.eventId ? `?eventId=${transform.eventId}` : ""}`,
    },
    destination.backlogIsGrowing && {
      kind: "backlog_growing",
      title: `${name} has a growing backlog`,
      detail: whyBacklogGrows(destination.status),
      action: "Open",
      path,
    },
    destination.attemptsFail && {
      kind: "destination_failing",
      title: `${name} is failing`,
      detail: describeFailures(destination),
      action: "Check it",
      path,
    },
    destination.unconfirmed && {
      kind: "destination_unconfirmed",
      title: `${name} has not confirmed its address`,
      detail: "Nothing is sent until someone follows the link in the confirmation email.",
      action: "Open",
      path,
    },
  ];
}

function spoolProblems({ hub, teamId }: TeamContext): MaybeProblem[] {
  const { waitingBytes = 0, setAsideBytes = 0 } = hub.spool?.usage(teamId) ?? {};
  const size = (bytes: number) => (bytes < MIB ? `${Math.ceil(bytes / KIB)} KB` : `${Math.round(bytes / MIB)} MB`);
  const events = { action: "See the events so far", path: `/t/${teamId}/events` };
  return [
    waitingBytes > 0 && {
      kind: "events_spooled",
      title: `${size(waitingBytes)} of events are waiting in the spool`,
      detail: "They were accepted while the database was away, and are now being stored and forwarded in order.",
      ...events,
    },
    setAsideBytes > 0 && {
      kind: "events_set_aside",
      title: `${size(setAsideBytes)} of spooled events could not be stored`,
      detail:
        "They are kept on the hub's disk. Ask its operator to fix the cause, which is in the log, and to restart it.",
      ...events,
    },
  ];
}

async function engineProblems({ hub, teamId }: TeamContext): Promise<MaybeProblem[]> {
  if ((await readStalledSeconds(hub.sql, hub.settings)) === null) return [];
  const path = alertPathFor(teamId, teamId)("engine_stalled");
  return [{ kind: "engine_stalled", ...ENGINE_STALL, action: "See what waits", path }];
}

const withSubject = (subjectId: string, found: MaybeProblem[]) =>
  found.flatMap((problem) => (problem ? { lastAt: null, ...problem, subjectId } : []));

interface Scope {
  connections?: ConnectionScope;
  destinations?: DestinationScope;
}

/**
 * Reads the current health of the team's connections, destinations and storage, and lists the problems, most urgent
 * first and acknowledged ones last.
 */
export async function readTeamHealth(context: TeamContext, scope: Scope = {}) {
  const { db, hub, teamId } = context;
  const storage = await readStorage(context);
  const [connections, destinations, ofStorage, ofEngine] = await Promise.all([
    readConnections(db, hub.clock(), scope.connections ?? "all", storage.refusing),
    readDestinations(db, hub.clock(), scope.destinations ?? "watched"),
    storageProblems(context, storage),
    engineProblems(context),
  ]);
  const found = [
    ...connections.flatMap((connection) => withSubject(connection.id, connectionProblems(teamId, connection))),
    ...destinations.flatMap((destination) => withSubject(destination.id, destinationProblems(teamId, destination))),
    ...withSubject(teamId, [...ofStorage, ...ofEngine]),
    ...withSubject(teamId, spoolProblems(context)),
  ].sort((a, b) => PROBLEM_KINDS.indexOf(a.kind) - PROBLEM_KINDS.indexOf(b.kind));
  const problems = await withAcknowledgements(db, found, hub.clock());
  problems.sort((a, b) => Number(a.acknowledged) - Number(b.acknowledged));
  return { connections, destinations, storage, problems };
}
