import assert from "node:assert/strict";
import { execFile, fork } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { createLog } from "@/lib/base/log";
import { connect } from "@/lib/db/connect";
import { openEmbedded } from "@/lib/installation/embedded";
import { startHubProcess, waitFor, type HubOptions } from "../support/process";
import { SECRET } from "./events";
import { drive, type Load } from "./load";
import { startSink } from "./sink";

const LONG_SECONDS = 3600;

export type Bench = Awaited<ReturnType<typeof startBench>>;

/** A hub on the production build with its embedded PostgreSQL, one team, one destination, and the floor beside it. */
async function startBench(options: HubOptions) {
  const hub = await startHubProcess(options);
  const database = await openEmbedded(hub.dataDir, createLog("error"));
  const sql = connect(database.url, { max: 2 });
  const [team, sink] = [await hub.createTeam(), await startSink()];
  const destination = await team.api("POST", "/destinations", {
    name: "Sink",
    type: "http",
    url: sink.url,
    maxConcurrency: 256,
  });
  const floor = fork(process.argv[1], ["--floor", database.url]);
  const [floorPort] = await once(floor, "message");
  const count = async (table: string) => Number((await sql`select count(*) from ${sql(table)}`)[0].count);
  const isEmpty = async (table: string) => (await sql`select from ${sql(table)} limit 1`).length === 0;
  const isDerived = async () => (await isEmpty("derive_queue")) && isEmpty("payload_queue");
  let acknowledged = 0;

  return {
    hub,
    sql,
    team,
    sink,
    destination,
    count,
    isEmpty,
    async connect(): Promise<{ id: string; url: string }> {
      const connection = await team.api("POST", "/connections", { name: "Globe", provider: "globe", secret: SECRET });
      await team.api("POST", "/routes", { connectionId: connection.id, destinationId: destination.id });
      return connection;
    },
    setStatus: (status: string) => team.api("PATCH", `/destinations/${destination.id}`, { status }),
    async drive(load: Load) {
      const result = await drive(load);
      acknowledged += result.count;
      return result;
    },
    derived: () => waitFor("search and shipments", isDerived, LONG_SECONDS),
    /** Resolves when every acknowledged event has arrived and is derived. */
    async settled() {
      await waitFor("every event to arrive", () => sink.arrivedAt.size >= acknowledged, LONG_SECONDS);
      await waitFor("search and shipments", isDerived, LONG_SECONDS);
    },
    /** A dropped event must not pass for speed. */
    async checkCounts() {
      await waitFor("the queue to empty", () => isEmpty("delivery_queue"), LONG_SECONDS);
      for (const table of ["events", "deliveries", "attempts", "event_terms"])
        assert.equal(await count(table), acknowledged, table);
      assert.deepEqual([sink.arrivedAt.size, sink.duplicates], [acknowledged, 0], "arrivals and duplicates");
    },
    async floorRate(seconds: number) {
      await sql`create table floor (id bigint generated always as identity primary key, body bytea not null)`;
      const result = await drive({ urls: [`http://127.0.0.1:${floorPort}/`], seconds });
      assert.equal(await count("floor"), result.count);
      await sql`drop table floor`;
      return result.count / result.seconds;
    },
    /** The hub's resident memory in MB, four times a second while `work` runs. */
    async memoryDuring(work: () => Promise<unknown>) {
      const samples: number[] = [];
      const sample = async () =>
        samples.push(
          (parseInt((await promisify(execFile)("ps", ["-o", "rss=", "-p", String(hub.pid())])).stdout) * 1024) / 1e6,
        );
      const timer = setInterval(sample, 250);
      await work().finally(() => clearInterval(timer));
      await sample();
      return samples;
    },
    async close() {
      floor.disconnect();
      await sql.end();
      await database.close();
      await hub.close();
    },
  };
}

export async function withBench<T>(options: HubOptions, work: (bench: Bench) => Promise<T>): Promise<T> {
  const bench = await startBench(options);
  const interrupted = () => void bench.close().finally(() => process.exit(1));
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  try {
    return await work(bench);
  } catch (error) {
    console.error(bench.hub.output().slice(-2000));
    throw error;
  } finally {
    process.off("SIGINT", interrupted).off("SIGTERM", interrupted);
    await bench.close();
  }
}
