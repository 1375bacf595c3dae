import { MIB } from "@/lib/base/limits";
import type { Settings } from "@/lib/base/settings";

/** What an event counts beside its body and headers: its indexes, search terms, and a delivery with one attempt. */
export const EVENT_OVERHEAD_BYTES = 2000;

export const quotaBytesOf = (team: { quotaBytes: number | null }, settings: Settings): number =>
  team.quotaBytes ?? settings.TEAM_QUOTA_MB * MIB;
