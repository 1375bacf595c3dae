import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { SECRET, type ApiClient } from "../support/client";
import type { Ledger } from "./ledger";
import type { Sender, Webhook } from "./sender";

type Connection = { id: string; url: string };

/** A team whose connections are all routed to one destination. */
export interface Pipe {
  team: ApiClient;
  destinationId: string;
}

/** Sends one or a few requests. `round` is unique in the run, and `lane` is the number of the sending client. */
export type Input = (round: number, lane: number) => Promise<unknown>;

const hmac = (text: string, secret = SECRET) => createHmac("sha256", secret).update(text).digest("hex");

const bodyOf = (round: number, fields = {}) =>
  JSON.stringify({ order: `order-${round}`, note: "x".repeat(200), ...fields });

const github = ({ url }: Connection, id: number, body: string, secret?: string): Webhook => ({
  url,
  body,
  headers: {
    "x-hub-signature-256": `sha256=${hmac(body, secret)}`,
    "x-github-event": "push",
    "x-github-delivery": `delivery-${id}`,
  },
});

const custom = ({ url }: Connection, body: string, headers = {}): Webhook => ({
  url,
  body,
  headers: { "x-signature": hmac(body), ...headers },
});

async function connect({ team, destinationId }: Pipe, provider: string, fields = {}): Promise<Connection> {
  const connection = await team.connection(provider, { secret: SECRET, ...fields });
  await team.post("/routes", { connectionId: connection.id, destinationId });
  return connection;
}

/**
 * Makes the connections for each kind of input. A series stops at a request that was not acknowledged, since what the
 * next one should become depends on it. `fullTeam` has a small quota, and `gone` is its destination that responds 410.
 */
export async function prepareInputs(sender: Sender, pipe: Pipe, lanes: number, fullTeam: Pipe, gone: Pipe) {
  const plain = await connect(pipe, "github");
  const twilio = await connect(pipe, "twilio");
  const typed = await connect(pipe, "custom", { options: { typeHeader: "x-topic" } });
  const withIds = await connect(pipe, "custom", { options: { idPath: "order" } });
  const ofFullTeam = await connect(fullTeam, "github");
  const toGone = await connect(gone, "github");
  // Each client has its own, so that no other client's event comes between those of a series.
  const withoutIds: Connection[] = [];
  while (withoutIds.length < lanes) withoutIds.push(await connect(pipe, "custom"));

  async function sendSeries(input: string, webhooks: Webhook[]): Promise<void> {
    for (const webhook of webhooks) if ((await sender.send(input, webhook)) === undefined) return;
  }

  const distinct: Input = (round) => sender.send("a distinct POST", github(plain, round, bodyOf(round)));
  const others: Input[] = [
    (round) => sender.forge(github(plain, round, bodyOf(round), "forged")),
    async (round) => {
      const webhook = github(plain, round, bodyOf(round));
      const n = await sender.send("an exact copy", webhook);
      if (n !== undefined) await sender.send("an exact copy", webhook, "forwarded", n);
    },
    (round) => {
      const url = `${twilio.url}?MessageSid=SM${round}&MessageStatus=delivered`;
      const headers = { "x-twilio-signature": createHmac("sha1", SECRET).update(url).digest("base64") };
      return sender.send("a signed GET", { url, method: "GET", headers, body: "" });
    },
    (round, lane) =>
      sendSeries(
        "PUT, PATCH and DELETE",
        ["PUT", "PATCH", "DELETE"].map((method) => ({ ...custom(withoutIds[lane], bodyOf(round)), method })),
      ),
    (round) =>
      sendSeries(
        "one body under two types",
        ["order.created", "order.paid"].map((type) => custom(typed, bodyOf(round), { "x-topic": type })),
      ),
    (round, lane) =>
      sendSeries(
        "open, shut, open",
        ["open", "shut", "open"].map((door) => custom(withoutIds[lane], bodyOf(round, { door }))),
      ),
    (round) =>
      sendSeries(
        "two bodies under one unsigned id",
        [1, 2].map((version) => github(plain, round, bodyOf(round, { version }))),
      ),
    async (round) => {
      const input = "a duplicate with other bytes";
      if ((await sender.send(input, custom(withIds, bodyOf(round)))) === undefined) return;
      await sender.send(input, custom(withIds, bodyOf(round, { attempt: 2 })), "kept");
    },
    async (round) => {
      const input = "an event of a team with a stopped destination";
      await sender.send(input, github(ofFullTeam, round, bodyOf(round)));
      // The team may give this one up to make room, so it only has to be accepted.
      await sender.sendUnledgered(input, github(toGone, round, bodyOf(round, { padding: "x".repeat(20_000) })));
    },
  ];
  /** One round in five takes the next of the other inputs. */
  const input: Input = (round, lane) =>
    round % 5 === 0 ? others[(round / 5) % others.length](round, lane) : distinct(round, lane);
  return input;
}

/** Has a connection hold three requests, and deletes it. They must be found among the rejections at the end. */
export async function deleteWhileHolding(sender: Sender, { team }: Pipe): Promise<void> {
  const connection = await team.connection("github", {});
  for (const id of [1, 2, 3]) await sender.send("held, then deleted", github(connection, id, bodyOf(id)), "kept");
  await team.delete(`/connections/${connection.id}`);
}

/** Sends three genuine requests under a mistyped secret. `flood` adds 120 MB of junk, and `recover` fixes the secret. */
export async function mistypeSecret(sender: Sender, ledger: Ledger, pipe: Pipe) {
  const connection = await connect(pipe, "github", { secret: "a mistyped secret" });
  for (const id of [1, 2, 3]) {
    const n = ledger.enter("forwarded", bodyOf(id));
    assert.equal((await sender.post(github(connection, id, bodyOf(id)), n))?.status, 401);
    ledger.acknowledge(n, "recovered after junk");
  }
  return {
    async flood() {
      const junk = { url: connection.url, headers: {}, body: " ".repeat(10_000_000) };
      for (let stored = 0; stored < 12; await sleep(1000)) if ((await sender.forge(junk)) === 401) stored++;
    },
    async recover() {
      await pipe.team.patch(`/connections/${connection.id}`, { secret: SECRET });
      await pipe.team.post(`/connections/${connection.id}/recover`);
    },
  };
}
