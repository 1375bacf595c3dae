import { once } from "node:events";
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";
import { describe, expect, it, onTestFinished } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { createKey } from "@/lib/services/keys/create";
import { createDatabase } from "@/tests/support/database";
import { startDestination } from "@/tests/support/destination";
import { send, startHub, useHub } from "@/tests/support/hub";
import { until } from "@/tests/support/until";
import { jsonLines, terminal } from "./terminal";

const t = useHub();

const idsOf = (calls) => calls.map(({ headers }) => headers["webhook-id"]);
const sendEvent = async (connection) => (await send(connection)).json.id;

async function setUp(hub = t) {
  const team = await hub.team();
  const connection = await team.connection();
  const local = await startDestination();
  const cli = terminal(hub.url, team.apiKey);
  async function listen(...more: string[]) {
    const command = cli.start("listen", connection.name, "--forward-to", local.url, ...more);
    await command.says("whsec_");
    return { ...command, secret: /whsec_[\w+/=]+/.exec(command.printed.stdout)[0] };
  }
  return { team, connection, local, cli, listen };
}

describe("hookyard listen", () => {
  it("makes the request of a real delivery, signed with the secret that it prints", async () => {
    const { team, connection, local, listen } = await setUp();
    const real = await startDestination();
    await team.destination(real.url, { connectionId: connection.id });
    const { secret, says, end } = await listen("--json");

    const bytes = Buffer.concat([Buffer.from([0xef, 0xbb, 0xbf, 0, 0xff]), Buffer.alloc(10 * 2 ** 20 - 5, 0xfe)]);
    const binary = (await send(connection, bytes, { headers: { "x-city": "Valpara\xedso" } })).json.id;
    const [[got], [wanted]] = [await local.got(1), await real.got(1)];
    expect(got.body.equals(bytes)).toBe(true);
    const own = { host: "", "webhook-signature": "", "webhook-timestamp": "" };
    expect({ ...got.headers, ...own }).toEqual({ ...wanted.headers, ...own });

    const text = await sendEvent(connection);
    await says(text);
    expect(new Webhook(secret).verify(local.calls[1].body, local.calls[1].headers)).toEqual({ ok: true });
    const { code, stdout } = await end();
    expect(code).toBe(0);
    expect(jsonLines(stdout)).toMatchObject([
      { secret, resumed: false },
      { eventId: binary, type: "push", statusCode: 200, ok: true },
      { eventId: text },
    ]);
    const [{ id }] = await team.list(`/deliveries?eventId=${text}&destinationId=${jsonLines(stdout)[0].listenerId}`);
    expect(await team.get(`/deliveries/${id}`)).toMatchObject({ status: "succeeded", attempts: [{ statusCode: 200 }] });
  });

  it("shows a failure and the response body on one escaped line, and goes on", async () => {
    const { team, connection, local, listen } = await setUp();
    local.respond = (_, res) => void res.writeHead(410).end("no\n\x1b[2Jsuch \u202eroute");
    const { says, end } = await listen();
    const failed = await sendEvent(connection);
    await team.delivery(failed, "failed", 1);
    local.respond = () => 204;
    await says(await sendEvent(connection));
    const lines = (await end()).stdout.trimEnd().split("\n");
    expect(lines).toHaveLength(3);
    expect(lines[1]).toMatch(new RegExp(`  410 .* ms  ${failed}  push  `));
    expect(lines[1]).toContain("no \\u001b[2Jsuch \\u202eroute");
  });

  it.for(["SIGKILL", "SIGINT"] as const)(
    "resumes after %s in mid-event, in order and under one secret",
    async (signal) => {
      const { connection, local, listen } = await setUp();
      local.respond = () => {};
      const first = await listen();
      const ids = [await sendEvent(connection)];
      await local.got(1);
      await first.end(signal);
      ids.push(await sendEvent(connection), await sendEvent(connection));

      local.respond = () => 200;
      const second = await listen();
      await second.says("3 events waited");
      expect(idsOf(await local.got(4))).toEqual([ids[0], ...ids]);
      expect(second.secret).toBe(first.secret);
    },
  );

  it("resumes when the hub is back", async () => {
    const database = await createDatabase();
    const env = { DATABASE_URL: database.url, PORT: String(await freePort()) };
    let hub = await startHub(env);
    onTestFinished(() => hub.stop().then(database.drop));
    const { connection, local, listen } = await setUp(hub);
    const { says } = await listen();
    await hub.stop();
    await says("Trying again");

    const elsewhere = await startHub({ DATABASE_URL: database.url });
    const missed = await sendEvent({ url: connection.url.replace(hub.url, elsewhere.url) });
    await elsewhere.stop();
    hub = await startHub(env);
    expect(idsOf(await local.got(1))).toEqual([missed]);
    await says("Connected again");
  });

  it("keeps events while the local server is down, and records no attempt", async () => {
    const { team, connection, cli } = await setUp();
    const port = await freePort();
    const { says } = cli.start("listen", connection.id, "--forward-to", `http://localhost:${port}/hooks`);
    await says("whsec_");
    const id = await sendEvent(connection);
    await says("Events wait until your local server is up");
    const server = createServer((_, res) => res.end()).listen(port, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    expect((await team.delivery(id, "succeeded")).attempts).toHaveLength(1);
  });

  it("exits when a later run takes over, which then gets what `trigger` sends", async () => {
    const { connection, local, cli, listen } = await setUp();
    const first = await listen();
    await listen();
    expect(await first.ended).toMatchObject({ code: 1, stderr: expect.stringContaining("taken this listener over") });
    expect((await cli.run("trigger", connection.name, "issues")).stdout).toContain("on its way to");
    await until("the sample", () => local.calls[0]);
    expect(local.calls[0].headers).toMatchObject({ "hookyard-test": "true", "hookyard-event-type": "issues" });
  });

  it("says that a read-only key is not enough", async () => {
    const { team, connection, local } = await setUp();
    const { key } = await createKey(team.context, { name: "Reader", readOnly: true });
    const { code, stderr } = await terminal(t.url, key).run("listen", connection.id, "--forward-to", local.url);
    expect([code, stderr]).toEqual([1, "This API key is read-only, and the command needs one with full access.\n"]);
  });
});
