import { MIB } from "@/lib/base/limits";
import type { DeliveryJob, ClaimRequest } from "@/lib/delivery/claim";
import { SMALL_BODY_BYTES } from "@/lib/events/cache";

/**
 * Attempts that one process has under way. Past a soft limit a destination still gets `assured` of them, so that slow
 * destinations, which hold their slots long, cannot keep a quick one waiting.
 */
export const SLOTS = {
  assured: 4,
  perDestination: 256,
  team: { soft: 512, hard: 2048 },
  all: { soft: 1024, hard: 4096 },
  largeBytes: { assured: MIB, perDestination: 40 * MIB, soft: 96 * MIB, hard: 128 * MIB },
};

const MAX_DESTINATIONS_PER_CLAIM = 100;

export interface Slots {
  /** Shares out the free slots among some of `ready`, which maps destinations to their teams where those are known. */
  share(ready: Map<string, string | undefined>): ClaimRequest;
  /** Gives the function that frees the slot. */
  take(job: DeliveryJob): () => void;
}

export function createSlots(limits = SLOTS): Slots {
  const ALL = "";
  const [counts, bytes] = [new Map<string, number>(), new Map<string, number>()];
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
      const promised = new Map<string, number>();
      const free = (key: string | undefined, limit: number) => limit - used(counts, key) - used(promised, key);
      const fairShare = Math.ceil(free(ALL, limits.all.soft) / Math.min(ready.size, MAX_DESTINATIONS_PER_CLAIM));
      for (const [id, teamId] of ready) {
        const spare = teamId === undefined ? 0 : Math.min(fairShare, free(teamId, limits.team.soft));
        const room = Math.min(
          Math.max(spare, free(id, limits.assured)),
          limits.perDestination,
          free(teamId, limits.team.hard),
          free(ALL, limits.all.hard),
        );
        if (room <= 0) continue;
        change(promised, teamId === undefined ? [ALL] : [ALL, teamId], room);
        const large = limits.largeBytes.perDestination - used(bytes, id);
        const assured = !bytes.has(id) && used(bytes, ALL) < limits.largeBytes.hard ? limits.largeBytes.assured : 0;
        if (destinations.push({ id, room, bytes: large, assured }) === MAX_DESTINATIONS_PER_CLAIM) break;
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
