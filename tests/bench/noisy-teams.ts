import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { request as httpRequest } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { MIB } from "@/lib/base/limits";
import { request, SECRET, send, type ApiClient } from "../support/client";
import { startDestination } from "../support/destination";
import { waitFor } from "../support/process";
import { postponeAll } from "./backlog";
import { SECRET as GLOBE_SECRET } from "./events";
import { drive } from "./load";
import type { Bench } from "./setup";
import { startSink } from "./sink";

/** Makes trouble until the signal is aborted. It may end sooner if the trouble goes on by itself. */
type Trouble = (signal: AbortSignal) => Promise<unknown>;
/** Sets a team up, and returns its trouble. `events` is the size of the benchmark's backlogs. */
export type NoisyTeam = (team: ApiClient, bench: Bench, events: number) => Promise<Trouble>;

const repeating =
  (step: (n: number) => Promise<unknown>, pauseMs = 0): Trouble =>
  async (signal) => {
    for (let n = 0; !signal.aborted; n++) await Promise.all([step(n), sleep(pauseMs)]);
  };

async function routedToMany(team: ApiClient, count: number, url: string, fields = {}) {
  const connection = await team.connection();
  for (let n = 0; n < count; n++) {
    const destination = await team.destination(url, fields);
    await team.post("/routes", { connectionId: connection.id, destinationId: destination.id });
  }
  return connection;
}

export const NOISY_TEAMS: Record<string, NoisyTeam> = {
  async "A backlog of retries becomes due"(team, bench, events) {
    const connection = await team.connection("globe", { secret: GLOBE_SECRET });
    const sink = await startSink();
    const { id } = await team.destination(sink.url, { maxConcurrency: 256 });
    await team.post("/routes", { connectionId: connection.id, destinationId: id });
    await team.patch(`/destinations/${id}`, { status: "paused" });
    await drive({ urls: [connection.url], count: 0.4 * events });
    await bench.derived();
    await postponeAll(bench, id);
    return async () => {
      await team.post(`/destinations/${id}/retry`);
      await waitFor("the first retry", () => sink.arrivedAt.size > 0);
    };
  },

  async "Campaigns of 1,000 pieces in each event"(team) {
    const { url } = await team.connection("stannp");
    return repeating(async (n) => {
      const mailpieces = Array.from({ length: 1000 }, (_, index) => ({ id: n * 1000 + index + 1, status: "printing" }));
      const body = JSON.stringify({ event: "mailpiece_status", created: "2026-03-01 00:00:00", mailpieces });
      const headers = { "x-stannp-signature": createHmac("sha256", SECRET).update(body).digest("hex") };
      assert.equal((await request(url, { headers, body })).status, 200);
    }, 50);
  },

  async "Forged bodies of 9.8 MB that are re-serialised"(team) {
    const { url } = await team.connection("duty-pro");
    const body = Buffer.from(JSON.stringify({ text: "é".repeat(4.9e6) }));
    const headers = { "x-dutypro-signature": "0".repeat(64) };
    return repeating(async () => assert.equal((await request(url, { headers, body })).status, 401), 1000);
  },

  async "Five stalled uploads"(team) {
    const connections = await Promise.all(Array.from({ length: 5 }, () => team.connection()));
    return async (signal) => {
      for (const { url } of connections) {
        const upload = httpRequest(url, { method: "POST", headers: { "content-length": 9 * MIB }, signal });
        upload.on("error", () => {}).write(Buffer.alloc(70_000, " "));
      }
    };
  },

  async "Ten hanging destinations and a large event"(team) {
    const hanging = await startDestination(() => new Promise(() => {}));
    const connection = await routedToMany(team, 10, hanging.url, { timeoutSeconds: 60 });
    const body = Buffer.from(JSON.stringify({ pad: "x".repeat(9.5 * MIB) }));
    return async () => assert.equal((await send(connection, body)).status, 200);
  },

  async "A looping transform"(team) {
    const { connection } = await team.pipe({ route: { transform: "function transform() { for (;;); }" } });
    return repeating(() => send(connection), 100);
  },

  async "One connection routed to 500 destinations"(team) {
    const connection = await routedToMany(team, 500, (await startSink()).url);
    return repeating(() => send(connection), 100);
  },

  async "A slow destination"(team) {
    const { connection } = await team.pipe({ respond: () => sleep(5000, 200) });
    return repeating(() => send(connection), 50);
  },
};
