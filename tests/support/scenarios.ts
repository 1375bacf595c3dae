import { setTimeout as sleep } from "node:timers/promises";
import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { send, type ApiClient } from "./client";
import { startDestination } from "./destination";
import { quiet, until } from "./until";

export const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

export const numbersIn = (calls: { body: Buffer }[]) => calls.map(({ body }) => JSON.parse(body.toString()).n);

/** The rules of forwarding as seen from outside. They hold under every engine, so each engine's tests run them. */
export function forwardingScenarios(newTeam: () => Promise<ApiClient>) {
  test("forwards the bytes, signed, with the vendor's headers and without its credentials", async () => {
    const team = await newTeam();
    const { connection, destination, sink } = await team.pipe();
    const body = Buffer.from('\ufeff{ "n": 12345678901234567890,\r\n"é": 1.0 }');
    const headers = {
      "x-own": "kept",
      authorization: "Bearer theirs",
      cookie: "a=b",
      "svix-id": "1",
      "hookyard-test": "true",
      "x-forwarded-for": "10.0.0.1",
    };
    const { json } = await send(connection, body, { headers });
    const [call] = await sink.got(1);
    expect(call!.body).toEqual(body);
    expect(call!.headers).toMatchObject({
      "webhook-id": json.id,
      "content-type": "application/json",
      "x-own": "kept",
      "hookyard-provider": "github",
      "hookyard-event-type": "push",
      "hookyard-attempt": "1",
    });
    for (const name of Object.keys(headers).slice(1)) expect(call!.headers).not.toHaveProperty(name);
    expect(call!.headers["webhook-signature"]).toBe(
      new Webhook(destination.secret).sign(
        json.id,
        new Date(Number(call!.headers["webhook-timestamp"]) * 1000),
        body.toString(),
      ),
    );
    expect((await team.delivery(json.id, "succeeded")).attempts).toMatchObject([
      { number: 1, statusCode: 200, error: null },
    ]);
  });

  test("forwards neither a duplicate nor a forgery", async () => {
    const team = await newTeam();
    const { connection, sink } = await team.pipe();
    const responses = await Promise.all(range(10).map(() => send(connection, { n: 1 }, { id: "same" })));
    expect(responses.filter(({ json }) => !json.duplicate)).toHaveLength(1);
    expect((await send(connection, { n: 2 }, { secret: "another" })).status).toBe(401);
    await sink.got(1);
    await quiet();
    expect(numbersIn(sink.calls)).toEqual([1]);
  });

  test("retries on the schedule, ends as a dead letter, and can be resent", async () => {
    const team = await newTeam();
    const { connection, sink } = await team.pipe({
      respond: ({ n }) => (n <= 3 ? 500 : 204),
      destination: { retrySchedule: [1, 1] },
    });
    const { id } = (await send(connection)).json;
    const failed = await team.delivery(id, "failed");
    expect(failed.attempts.map(({ statusCode }) => statusCode)).toEqual([500, 500, 500]);
    expect(sink.calls[1]!.at - sink.calls[0]!.at).toBeGreaterThanOrEqual(990);
    await team.post(`/deliveries/${failed.id}/resend`);
    expect((await team.delivery(id, "succeeded")).attempts[3]).toMatchObject({ number: 4, statusCode: 204 });
    expect(sink.calls.map(({ headers }) => [headers["webhook-id"], headers["hookyard-attempt"]])).toEqual(
      range(4).map((n) => [id, String(n)]),
    );
  });

  test("Retry-After lengthens the wait", async () => {
    const team = await newTeam();
    const { connection, sink } = await team.pipe({
      respond: ({ n }, res) => (n > 1 ? 200 : void res.writeHead(429, { "retry-after": "3" }).end()),
      destination: { retrySchedule: [1] },
    });
    await send(connection);
    const [first, second] = await sink.got(2);
    expect(second!.at - first!.at).toBeGreaterThanOrEqual(2990);
  });

  test("a redirect and a timeout are failures", async () => {
    const team = await newTeam();
    const elsewhere = await startDestination();
    const { connection } = await team.pipe({
      respond: ({ n }, res) => (n === 1 ? void res.writeHead(307, { location: elsewhere.url }).end() : undefined),
      destination: { retrySchedule: [1], timeoutSeconds: 1 },
    });
    const { attempts } = await team.delivery((await send(connection)).json.id, "failed");
    expect(attempts).toMatchObject([
      { statusCode: 307 },
      { statusCode: null, error: expect.stringMatching(/timed out/i) },
    ]);
    expect(elsewhere.calls).toEqual([]);
  });

  test("a failed resend leaves the schedule as it was, and one that succeeds ends it", async () => {
    const team = await newTeam();
    const { connection, sink } = await team.pipe({
      respond: ({ n }) => (n <= 2 ? 500 : 200),
      destination: { retrySchedule: [3600] },
    });
    const { id } = (await send(connection)).json;
    const waiting = await team.delivery(id, "retrying");
    await team.post(`/deliveries/${waiting.id}/resend`);
    expect((await team.delivery(id, "retrying", 2)).nextAttemptAt).toBe(waiting.nextAttemptAt);
    await team.post(`/deliveries/${waiting.id}/resend`);
    expect((await team.delivery(id, "succeeded")).nextAttemptAt).toBeNull();
    expect(sink.calls).toHaveLength(3);
  });

  test("maxConcurrency is reached and not passed", async () => {
    const team = await newTeam();
    let open = 0;
    let most = 0;
    const { connection, sink } = await team.pipe({
      async respond() {
        most = Math.max(most, ++open);
        await until("three at once", () => most >= 3);
        await sleep(100);
        open--;
        return 200;
      },
      destination: { maxConcurrency: 3 },
    });
    await Promise.all(range(15).map((n) => send(connection, { n })));
    await sink.got(15);
    expect(most).toBe(3);
  });

  test("a rate limit spaces the attempts", async () => {
    const team = await newTeam();
    const { connection } = await team.pipe({ destination: { rateLimit: { count: 4, seconds: 1 } } });
    const sent = await Promise.all(range(9).map((n) => send(connection, { n })));
    const done = await Promise.all(sent.map(({ json }) => team.delivery(json.id, "succeeded")));
    const times = done.map(({ attempts }) => Date.parse(attempts[0].startedAt));
    const earliest = Math.min(...done.map(({ createdAt }) => Date.parse(createdAt)));
    expect(Math.max(...times) - earliest).toBeGreaterThanOrEqual(1990);
  });

  test("an ordered destination waits for its first delivery until that succeeds, fails or is cancelled", async () => {
    const team = await newTeam();
    const { connection, destination, sink } = await team.pipe({
      respond: (call) => (call.n === 2 || [3, 5].includes(numbersIn([call])[0]) ? 500 : 200),
      destination: { ordered: true, retrySchedule: [1] },
    });
    for (const n of range(4)) await send(connection, { n });
    expect(numbersIn(await sink.got(6))).toEqual([1, 2, 2, 3, 3, 4]);
    await team.patch(`/destinations/${destination.id}`, { retrySchedule: [3600] });
    const first = await team.delivery((await send(connection, { n: 5 })).json.id, "retrying");
    await send(connection, { n: 6 });
    await quiet();
    expect(sink.calls).toHaveLength(7);
    await team.post(`/deliveries/${first.id}/cancel`);
    expect(numbersIn(await sink.got(8)).slice(6)).toEqual([5, 6]);
  });

  test("a failing order holds back only its own later events, and a delay is waited out", async () => {
    const team = await newTeam();
    const { connection, sink } = await team.pipe({
      respond: (call) => (numbersIn([call])[0] === 1 && call.headers["hookyard-attempt"] === "1" ? 500 : 200),
      destination: { retrySchedule: [3600] },
      route: { orderKey: "order", delaySeconds: 1 },
    });
    const sentAt = Date.now();
    const first = (await send(connection, { order: "A", n: 1 })).json.id;
    await send(connection, { order: "A", n: 2 });
    await send(connection, { order: "B", n: 3 });
    expect(numbersIn(await sink.got(2)).sort()).toEqual([1, 3]);
    expect(sink.calls[0]!.at - sentAt).toBeGreaterThanOrEqual(990);
    await team.post(`/destinations/${(await team.delivery(first, "retrying")).destinationId}/retry`);
    expect(numbersIn(await sink.got(4)).slice(2)).toEqual([1, 2]);
  });

  test("410 disables, events wait without using attempts, and enabling sends them", async () => {
    const team = await newTeam();
    const { connection, destination, sink } = await team.pipe({
      respond: ({ n }) => (n === 1 ? 410 : 200),
      destination: { retrySchedule: [] },
    });
    const first = (await send(connection, { n: 1 })).json.id;
    await team.delivery(first, "pending", 1);
    expect((await team.get(`/destinations/${destination.id}`)).status).toBe("disabled");
    const second = (await send(connection, { n: 2 })).json.id;
    await quiet();
    expect(sink.calls).toHaveLength(1);
    await team.patch(`/destinations/${destination.id}`, { status: "active" });
    expect((await team.delivery(first, "succeeded")).attempts).toHaveLength(2);
    expect((await team.delivery(second, "succeeded")).attempts).toHaveLength(1);
  });

  test("a destination that hangs does not delay another", async () => {
    const team = await newTeam();
    let release = (_status: number) => {};
    const released = new Promise<number>((resolve) => (release = resolve));
    const slow = await team.pipe({ respond: () => released, destination: { timeoutSeconds: 60, maxConcurrency: 50 } });
    const quick = await team.pipe();
    await Promise.all(range(80).map((n) => send(slow.connection, { n })));
    await slow.sink.got(50);
    await team.delivery((await send(quick.connection)).json.id, "succeeded");
    expect(slow.sink.calls).toHaveLength(50);
    release(200);
    await slow.sink.got(80);
  });

  test("a replay into an ordered destination keeps the order, whichever events had been there before", async () => {
    const team = await newTeam();
    const [connection, sink] = [await team.connection(), await startDestination()];
    const destination = await team.destination(sink.url, { ordered: true });
    for (const n of [1, 2]) await send(connection, { n });
    await team.post("/routes", { connectionId: connection.id, destinationId: destination.id });
    for (const n of [3, 4]) await team.delivery((await send(connection, { n })).json.id, "succeeded");
    await team.post("/replays", { destinationId: destination.id });
    expect(numbersIn(await sink.got(6))).toEqual([3, 4, 1, 2, 3, 4]);
  });

  test("history is replayed into a new destination, once each", async () => {
    const team = await newTeam();
    const [connection, sink] = [await team.connection(), await startDestination()];
    await Promise.all(range(30).map((n) => send(connection, { n })));
    const replay = await team.post("/replays", {
      connectionId: connection.id,
      destinationId: (await team.destination(sink.url)).id,
    });
    await until("the replay to finish", async () => (await team.get(`/replays/${replay.id}`)).status === "finished");
    expect(numbersIn(sink.calls).sort((a, b) => a - b)).toEqual(range(30));
  });
}
