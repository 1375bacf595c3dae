import { execFileSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { withConnection } from "@/lib/db/connect";
import { filePath, listFiles } from "@/lib/spool/folder";
import { encodeRecord } from "@/lib/spool/records";
import type { startDatabaseRelay } from "../support/database-relay";
import { postmasterPid } from "../support/postgres";
import type { HubProcess } from "../support/process";
import type { Downtime } from "./sender";

export interface System {
  hub: HubProcess;
  database: { url: string; dataDir: string };
  relay: Awaited<ReturnType<typeof startDatabaseRelay>>;
  spoolDir: string;
  downtime: Downtime;
  destination: { mode: "healthy" | "failing" | "resetting" };
}

/** Connections keep the setting that they began with, so all are ended. */
const setReadOnly = ({ database }: System, value: "on" | "off") =>
  withConnection(database.url, async (sql) => {
    await sql`set default_transaction_read_only = off`;
    await sql.unsafe(`alter database postgres set default_transaction_read_only = ${value}`);
    await sql`select pg_terminate_backend(pid) from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()`;
  });

/** How long the hub takes to notice a database that says nothing. */
const NOTICE_MS = 2500;

/** Signals the processes of this run's own PostgreSQL. */
function signalPostgres({ database }: System, signal: NodeJS.Signals): void {
  const postmaster = postmasterPid(database.dataDir);
  const children = execFileSync("ps", ["-A", "-o", "pid=,ppid="])
    .toString()
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .flatMap(([pid, parent]) => (parent === postmaster ? pid : []));
  for (const pid of [postmaster, ...children]) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
  }
}

/** Kills the hub and starts it again. Each spool file is left with half a record at its end, as by a write cut short. */
async function restartHub({ hub, downtime, spoolDir }: System): Promise<void> {
  downtime.isDown = true;
  downtime.count++;
  await hub.kill();
  for (const file of await listFiles(spoolDir)) {
    appendFileSync(filePath(spoolDir, file), encodeRecord("con_torn", Buffer.alloc(400)).subarray(0, 200));
  }
  await hub.start({}, "/api/ready");
  downtime.isDown = false;
}

/** Each does its damage for about `milliseconds`, and undoes no more of it than the system would by itself. */
export const FAULTS: Record<string, (system: System, milliseconds: number) => Promise<void>> = {
  "the hub is killed": restartHub,
  async "the hub is killed during an outage"(system, milliseconds) {
    system.relay.cut();
    await sleep(milliseconds / 2);
    await restartHub(system);
    await sleep(milliseconds / 2);
    system.relay.restore();
  },
  async "the hub is killed as it drains the spool"(system, milliseconds) {
    system.relay.cut();
    await sleep(milliseconds);
    system.relay.restore();
    // Draining begins at the next probe, within a quarter of a second.
    await sleep(200 + milliseconds / 10);
    await restartHub(system);
  },
  async "PostgreSQL is killed"(system, milliseconds) {
    signalPostgres(system, "SIGKILL");
    await sleep(milliseconds);
  },
  async "PostgreSQL is frozen"(system, milliseconds) {
    signalPostgres(system, "SIGSTOP");
    try {
      await sleep(NOTICE_MS + milliseconds);
    } finally {
      signalPostgres(system, "SIGCONT");
    }
  },
  async "the database connection is cut"({ relay }, milliseconds) {
    relay.cut();
    await sleep(milliseconds);
    relay.restore();
  },
  async "the database connection goes silent"({ relay }, milliseconds) {
    relay.silence();
    await sleep(milliseconds);
    relay.restore();
  },
  async "the database refuses writes"(system, milliseconds) {
    await setReadOnly(system, "on");
    await sleep(milliseconds);
    await setReadOnly(system, "off");
  },
  async "the destination flaps"({ destination }, milliseconds) {
    for (const mode of ["failing", "healthy", "resetting", "healthy"] as const) {
      destination.mode = mode;
      await sleep(milliseconds / 4);
    }
  },
};
