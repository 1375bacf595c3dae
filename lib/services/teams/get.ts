import { z } from "zod";
import { ALERT_RULES } from "@/lib/domain/alerts";
import { quotaBytesOf } from "@/lib/events/quota";
import { service } from "../service";
import { teamRow } from "./row";

export type StorageState = "fine" | "low" | "full";

function storageState(storedBytes: number, quotaBytes: number): StorageState {
  if (storedBytes >= quotaBytes) return "full";
  return storedBytes * 100 >= quotaBytes * ALERT_RULES.storageStartsPercent ? "low" : "fine";
}

export const getTeam = service({
  role: "viewer",
  input: z.strictObject({}),
  async run({ db, hub }) {
    const team = await teamRow(db);
    const { id, name, retentionDays, storedBytes } = team;
    const quotaBytes = quotaBytesOf(team, hub.settings);
    return { id, name, retentionDays, storedBytes, quotaBytes, storage: storageState(storedBytes, quotaBytes) };
  },
});
