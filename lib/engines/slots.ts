import { MIB } from "@/lib/base/limits";
import type { DeliveryJob, ClaimRequest } from "@/lib/delivery/claim";
import { SMALL_BODY_BYTES } from "@/lib/events/cache";

/**
 * Limits on the attempts that one process runs at once. Each running attempt takes one slot. Past a soft limit, a
 * destination still gets its `guaranteed` share, so that slow destinations cannot keep a fast one waiting.
 */
export const SLOTS = {
  guaranteed: 4,
  perDestination: 256,
  team: { soft: 512, hard: 2048 },
  all: { soft: 1024, hard: 4096 },
  largeBytes: { guaranteed: MIB, perDestination: 40 * MIB, soft: 96 * MIB, hard: 128 * MIB },
};

const MAX_DESTINATIONS_PER_CLAIM = 100;

export interface Slots {
  /** Divides the free slots among the `ready` destinations. The map gives each one's team id, where that is known. */
  share(ready: Map<string, string | undefined>): ClaimRequest;
  /** Takes a slot for the job, and returns the function that frees it. */
  take(job: DeliveryJob): () => void;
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

  return {
    share(ready) {
      const destinations: ClaimRequest["destinations"] = [];
      const reserved = new Map<string, number>();
      const free = (key: string | undefined, limit: number) => limit - used(counts, key) - used(reserved, key);
      const fairShare = Math.ceil(free(ALL, limits.all.soft) / Math.min(ready.size, MAX_DESTINATIONS_PER_CLAIM));
      for (const [id, teamId] of ready) {
        const spare = teamId === undefined ? 0 : Math.min(fairShare, free(teamId, limits.team.soft));
        const maxJobs = Math.min(
          Math.max(spare, free(id, limits.guaranteed)),
          limits.perDestination,
          free(teamId, limits.team.hard),
          free(ALL, limits.all.hard),
        );
        if (maxJobs <= 0) continue;
        change(reserved, teamId === undefined ? [ALL] : [ALL, teamId], maxJobs);
        const large = limits.largeBytes.perDestination - used(bytes, id);
        const guaranteedBytes =
          !bytes.has(id) && used(bytes, ALL) < limits.largeBytes.hard ? limits.largeBytes.guaranteed : 0;
        destinations.push({ id, maxJobs, bytes: large, guaranteedBytes });
        if (destinations.length === MAX_DESTINATIONS_PER_CLAIM) break;
      }
      return { destinations, bytes: limits.largeBytes.soft - used(bytes, ALL) };
    },

    take({ destination, size }) {
      const resize = (by: number) => {
        change(counts, [ALL, destination.teamId, destination.id], by);
        if (size > SMALL_BODY_BYTES) change(bytes, [ALL, destination.id], by * size);
      };
      resize(1);
      return () => resize(-1);
    },
  };
}
