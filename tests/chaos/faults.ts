import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { withConnection } from "@/lib/db/connect";
import type { startDatabaseRelay } from "../support/database-relay";
import { postmasterPid } from "../support/postgres";
import type { HubProcess } from "../support/process";

export interface System {
  hub: HubProcess;
  database: { url: string; dataDir: string };
  relay: Awaited<ReturnType<typeof startDatabaseRelay>>;
  destination: { mode: "healthy" | "failing" | "resetting" };
}

/** Connections keep the setting that they began with, so all are ended. */
const setReadOnly = ({ database }: System, value: "on" | "off") =>
  withConnection(database.url, async (sql) => {
    await sql`set default_transaction_read_only = off`;
    await sql.unsafe(`alter database postgres set default_transaction_read_only = ${value}`);
    await sql`select pg_terminate_backend(pid) from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()`;
  });

/** Each does its damage for about `milliseconds`, and undoes no more of it than the system would by itself. */
export const FAULTS: Record<string, (system: System, milliseconds: number) => Promise<void>> = {
  async "the hub is killed"({ hub }) {
    await hub.kill();
    await hub.start();
  },
  async "PostgreSQL is killed"({ database }, milliseconds) {
    const postmaster = postmasterPid(database.dataDir);
    const children = execFileSync("ps", ["-A", "-o", "pid=,ppid="])
      .toString()
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/\s+/).map(Number))
      .flatMap(([pid, parent]) => (parent === postmaster ? pid : []));
    for (const pid of [postmaster, ...children]) {
      try {
        process.kill(pid, "SIGKILL");
      } catch (error) {
        if (error.code !== "ESRCH") throw error;
      }
    }
    await sleep(milliseconds);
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
