import path from "node:path";
import { MIB } from "@/lib/base/limits";
import { readSettings, type Settings } from "@/lib/base/settings";
import { rebuildShipments } from "@/lib/derive/shipments/rebuild";
import { openInstallation } from "@/lib/installation";
import { backUp, restore } from "@/lib/installation/backup";
import type { RowCounts } from "@/lib/installation/backup/write";
import { requireDatabase } from "@/lib/installation/database-server";
import { rotateKey } from "@/lib/installation/rotate-key";
import { createResetLink } from "@/lib/services/accounts/links";
import { clearSecondFactor } from "@/lib/services/accounts/second-factor";
import type { Hub } from "@/lib/services/context";
import { createTeamWithOwner, listAllTeams, setTeamQuota } from "@/lib/services/teams/operator";
import { listFiles, totalSize } from "@/lib/spool/folder";

/** A command's result: `value` is printed with `--json`, and `text` without it. */
interface Result {
  value: unknown;
  text: string;
}

/** Runs `work` on a hub that is never started. It forwards nothing, so it can run beside a hub that is serving. */
async function withHub<T>(work: (hub: Hub) => Promise<T>, { mayCreate = false } = {}): Promise<T> {
  const settings = readSettings(process.env);
  if (!mayCreate) requireDatabase(settings);
  const { createHub } = await import("@/lib/hub");
  const hub = createHub(settings, await openInstallation(settings));
  try {
    return await work(hub);
  } finally {
    await hub.stop();
  }
}

const megabytes = (bytes: number): string => `${Math.round(bytes / MIB)} MB`;

const describeRows = (rows: RowCounts): string =>
  `${rows.events ?? 0} events, ${Object.values(rows).reduce((sum, count) => sum + count, 0)} rows in all`;

export async function createTeam({ name, email }: { name: string; email: string }): Promise<Result> {
  const value = await withHub((hub) => createTeamWithOwner(hub, { name, email }), { mayCreate: true });
  return { value, text: JSON.stringify(value) };
}

export async function listTeams(): Promise<Result> {
  const data = await withHub(listAllTeams);
  const lines = data.map(({ id, name, owners, storedBytes, quotaBytes }) =>
    [
      id,
      `${megabytes(storedBytes)} of ${megabytes(quotaBytes)}`,
      JSON.stringify(name),
      owners.join(", ") || "(the owner is invited)",
    ].join("  "),
  );
  return { value: { data }, text: lines.join("\n") || "There are no teams yet." };
}

export async function resetPassword({ email }: { email: string }): Promise<Result> {
  const link = await withHub((hub) => createResetLink(hub, email));
  return { value: { link }, text: link };
}

export async function clearFactor({ email }: { email: string }): Promise<Result> {
  await withHub((hub) => clearSecondFactor(hub, email));
  return { value: { cleared: true }, text: "The second factor is removed, and the account is signed out everywhere." };
}

export async function setQuota({ team, mb }: { team: string; mb: number | "default" }): Promise<Result> {
  const value = await withHub((hub) => setTeamQuota(hub, team, mb === "default" ? null : mb * MIB));
  return {
    value,
    text: `The team may store ${megabytes(value.quotaBytes)}, and uses ${megabytes(value.storedBytes)}.`,
  };
}

export async function rebuild(): Promise<Result> {
  const value = await withHub(rebuildShipments);
  return { value, text: `Derived ${value.shipments} shipments from ${value.events} events.` };
}

/** The size of the events that wait in this machine's spool, which the database does not have yet. */
const spooledBytes = async ({ spoolDir }: Settings): Promise<number> =>
  spoolDir ? totalSize(await listFiles(spoolDir)) : 0;

export async function backup({ file }: { file: string }): Promise<Result> {
  const settings = readSettings(process.env);
  // The spool is measured first, because what is drained while the backup is written may miss it.
  const value = { spooledBytes: await spooledBytes(settings), ...(await backUp(settings, path.resolve(file))) };
  const spooled = value.spooledBytes
    ? `\nEvents were waiting in ${settings.spoolDir}, and are not in the backup. Let the hub drain them, and back up again.`
    : "";
  const keys = value.keysFile
    ? `The backup's keys are in ${value.keysFile}. Keep that file too: the backup cannot be restored without it.`
    : "The backup contains no keys. To restore it you will need the current ENCRYPTION_KEY.";
  return { value, text: `Wrote ${value.file} (${describeRows(value.rows)}).\n${keys}${spooled}` };
}

export async function restoreBackup({ file, keys }: { file: string; keys?: string }): Promise<Result> {
  const value = await restore(readSettings(process.env), path.resolve(file), { keys });
  const skipped = value.skipped.map((table) => `\nLeft out the table ${table}, which is not Hookyard's.`).join("");
  return { value, text: `Restored the backup of ${value.createdAt} (${describeRows(value.rows)}).${skipped}` };
}

export async function rotate(): Promise<Result> {
  const settings = readSettings(process.env);
  const value = { ...(await rotateKey(settings)), spooledBytes: await spooledBytes(settings) };
  const olderKeys = value.spooledBytes
    ? `Keep the older keys until the hub has drained the events that wait in ${settings.spoolDir}.`
    : "Older keys are now needed only to restore older backups.";
  return {
    value,
    text: `Re-encrypted ${value.resealed} secrets with key ${value.keyId}. ${olderKeys}`,
  };
}
