import { groupBy } from "@/lib/base/group-by";
import { MAX_BODY_BYTES, MIB } from "@/lib/base/limits";
import type { DeliveryJob, ClaimRequest } from "@/lib/delivery/claim";
import { SMALL_BODY_BYTES } from "@/lib/events/cache";

/**
 * Limits on the attempts that one process runs at once. Each running attempt takes one slot. Past a soft limit, a
 * destination still gets its `guaranteed` share, so that slow destinations cannot keep a fast one waiting. A team gets
 * its own `guaranteed` share whatever other teams hold.
 */
export const SLOTS = {
  guaranteed: 4,
  perDestination: 256,
  team: { guaranteed: 16, soft: 512, hard: 2048 },
  all: { soft: 1024, hard: 4096 },
  largeBytes: {
    guaranteed: MIB,
    perDestination: 40 * MIB,
    team: { guaranteed: MAX_BODY_BYTES, soft: 48 * MIB, hard: 64 * MIB },
    all: { soft: 96 * MIB, hard: 256 * MIB },
  },
};

const MAX_DESTINATIONS_PER_CLAIM = 100;

export interface Slots {
  /** Divides the free slots among the `ready` destinations. The map gives each one's team id, where that is known. */
  share(ready: Map<string, string | undefined>): ClaimRequest;
  /** Takes a slot for the job, and returns the function that frees it. */
  take(job: DeliveryJob): () => void;
}

type Ready = [destinationId: string, teamId: string | undefined];

/** Yields one destination of each team in turn, so that a team with thousands ready does not keep another waiting. */
function* inTurns(ready: Iterable<Ready>): Generator<Ready> {
  const byTeam = groupBy(ready, ([, teamId]) => teamId);
  for (let turn = 0; byTeam.size > 0; turn++) {
    for (const [teamId, own] of byTeam) {
      if (turn < own.length) yield own[turn]!;
      else byTeam.delete(teamId);
    }
  }
}

export function createSlots(limits = SLOTS): Slots {
  const ALL = "";
  // Both maps are keyed by a destination's id, a team's id or `ALL`.
  const counts = new Map<string, number>();
  const bytes = new Map<string, number>();
  const used = (map: Map<string, number>, key: string | undefined) => (key === undefined ? 0 : (map.get(key) ?? 0));
  function change(map: Map<string, number>, keys: string[], by: number): void {
    for (const key of keys) {
      const value = used(map, key) + by;
      if (value === 0) map.delete(key);
      else map.set(key, value);
    }
  }

  /** Returns a function that gives each destination of one claim its budgets for large bodies. */
  function byteBudgets() {
    const { guaranteed, perDestination, team, all } = limits.largeBytes;
    // A claim may use every guarantee that it is given, so together they must fit under the hard limit.
    let unpromised = all.hard - Math.max(used(bytes, ALL), all.soft);
    function promise(amount: number): number {
      if (amount <= 0 || amount > unpromised) return 0;
      unpromised -= amount;
      return amount;
    }
    const promisedToTeams = new Map<string | undefined, number>();
    const promisedToDestinations = new Map<string | undefined, number>();

    return (id: string, teamId: string | undefined) => {
      const teamUsed = used(bytes, teamId);
      if (!promisedToTeams.has(teamId)) promisedToTeams.set(teamId, promise(team.guaranteed - teamUsed));
      const promised = promisedToDestinations.get(teamId) ?? 0;
      const teamHasRoom = Math.max(teamUsed, team.soft) + promised + guaranteed <= team.hard;
      const guaranteedBytes = teamHasRoom && !bytes.has(id) ? promise(guaranteed) : 0;
      promisedToDestinations.set(teamId, promised + guaranteedBytes);
      return {
        bytes: perDestination - used(bytes, id),
        teamBytes: team.soft - teamUsed,
        guaranteedBytes,
        teamGuaranteedBytes: promisedToTeams.get(teamId)!,
      };
    };
  }

  return {
    share(ready) {
      const budgetsOf = byteBudgets();
      const destinations: ClaimRequest["destinations"] = [];
      const reserved = new Map<string, number>();
      const free = (key: string | undefined, limit: number) => limit - used(counts, key) - used(reserved, key);
      const fairShare = Math.ceil(free(ALL, limits.all.soft) / Math.min(ready.size, MAX_DESTINATIONS_PER_CLAIM));
      for (const [id, teamId] of inTurns(ready)) {
        const spare = teamId === undefined ? 0 : Math.min(fairShare, free(teamId, limits.team.soft));
        const maxJobs = Math.min(
          Math.max(spare, free(id, limits.guaranteed)),
          limits.perDestination,
          free(teamId, limits.team.hard),
          Math.max(free(ALL, limits.all.hard), free(teamId, limits.team.guaranteed)),
        );
        if (maxJobs <= 0) continue;
        change(reserved, teamId === undefined ? [ALL] : [ALL, teamId], maxJobs);
        destinations.push({ id, maxJobs, ...budgetsOf(id, teamId) });
        if (destinations.length === MAX_DESTINATIONS_PER_CLAIM) break;
      }
      return { destinations, bytes: limits.largeBytes.all.soft - used(bytes, ALL) };
    },

    take({ destination, size }) {
      const resize = (by: number) => {
        change(counts, [ALL, destination.teamId, destination.id], by);
        if (size > SMALL_BODY_BYTES) change(bytes, [ALL, destination.teamId, destination.id], by * size);
      };
      resize(1);
      return () => resize(-1);
    },
  };
}
