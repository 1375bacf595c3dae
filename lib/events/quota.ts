import { MIB } from "@/lib/base/limits";
import type { Settings } from "@/lib/base/settings";

/**
 * The bytes that each event counts towards its team's quota in addition to its body and headers. They stand for its
 * indexes, its search terms, and one delivery with one attempt.
 */
export const EVENT_OVERHEAD_BYTES = 2000;

export const quotaBytesOf = (team: { quotaBytes: number | null }, settings: Settings): number =>
  team.quotaBytes ?? settings.TEAM_QUOTA_MB * MIB;
