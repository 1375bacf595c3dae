import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { freePort } from "@/lib/base/free-port";
import { readConfigFile } from "@/lib/cli/remote/config-file";
import { startDestination } from "@/tests/support/destination";
import { send, useHub } from "@/tests/support/hub";
import { temporaryFolder } from "@/tests/support/installations";
import { blocksOf } from "@/tests/support/manual";
import { fromShipTriage, hoursAgo } from "@/tests/support/parcels";
import { launch, signalGroup } from "@/tests/support/process";
import { until } from "@/tests/support/until";

const t = useHub();
const [, receiverCommand, senderCommands] = blocksOf("docs/tutorial.md", "sh");

it("the tutorial's commands do what it says", async () => {
  const port = String(await freePort());
  const receiver = launch(["sh", "-c", receiverCommand.replace("4000", port)]);
  onTestFinished(() => signalGroup(receiver.child, "SIGKILL"));
  const team = await t.team();
  const connection = await team.post("/connections", {
    name: "Parcels",
    provider: "easypost",
    secret: "tutorial-secret",
  });
  const destination = await team.post("/destinations", { name: "Mine", url: `http://127.0.0.1:${port}` });
  await team.post("/routes", { connectionId: connection.id, destinationId: destination.id });

  const { stdout } = await launch(["sh", "-c", senderCommands], { URL: connection.url }).ended;
  const [first, second, third] = stdout.split("\n");
  const { id } = JSON.parse(first.slice(4));
  expect(second).toBe(`200 ${JSON.stringify({ id, duplicate: true })}`);
  expect(third).toMatch(/^401 /);
  await until("the receiver to print the event", () => receiver.printed.stdout.startsWith(`${id} {"id":"evt_1"`));
  await until("the shipment", async () => (await team.list("/shipments?reference=EZ1000000001")).length === 1);
  await until("the rejection", async () => (await team.list("/rejections")).length === 1);
});

it("the example of a configuration file can be applied", async () => {
  const team = await t.team();
  const file = path.join(temporaryFolder(), "hookyard.yaml");
  const [example] = blocksOf("docs/configuration.md", "yaml");
  writeFileSync(file, example.replace("https://warehouse.example.com", (await startDestination()).url));
  const { document } = readConfigFile(file, { EASYPOST_SECRET: "a secret", WAREHOUSE_TOKEN: "a-token" }, false);
  await team.post("/config/apply", document);
  expect(await team.list("/routes")).toMatchObject([{ eventTypes: ["tracker.*"] }]);
});

it("the examples of a filter and a transform pick and reshape an event", async () => {
  const team = await t.team();
  const filter = JSON.parse(blocksOf("docs/routing.md", "json")[1]);
  const [transform] = blocksOf("docs/routing.md", "js");
  const { connection, sink } = await team.pipe({ route: { filter, transform } });
  const order = { items: [{ sku: "FRAGILE-1" }], total: 5, result: { tracking_code: "EZ1", status: "delivered" } };
  const skipped = await send(connection, order, { suffix: "?shop=south" });
  await send(connection, order, { suffix: "?shop=north" });
  const [call] = await sink.got(1);
  expect(JSON.parse(call.body.toString())).toEqual({ kind: "push", parcel: "EZ1", state: "delivered" });
  expect(call).toMatchObject({ url: expect.stringMatching(/\/parcels$/), headers: { "x-shop": "north" } });
  expect(await team.list(`/deliveries?eventId=${skipped.json.id}`)).toEqual([]);
});

// `npm test` needs nothing but Node, and the examples need a curl that has --json.
describe.runIf(spawnSync("curl", ["--json", "{}", "--version"]).status === 0)("the examples with curl", () => {
  /** Runs commands that stop at the first error status, and returns each response's body. */
  async function run(team, commands: string[], variables: Record<string, string> = {}, cwd = temporaryFolder()) {
    const curl = 'curl() { command curl --noproxy "*" --fail-with-body --write-out "\\n" "$@"; }';
    const script = [curl, ...commands].join("\n").replace("http://127.0.0.1:3000", t.url);
    const env = { HUB: t.url, KEY: team.apiKey, ...variables };
    const { code, stdout, stderr } = await launch(["sh", "-ec", script], env, cwd).ended;
    expect(code, stdout + stderr).toBe(0);
    return stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }

  it("of the API", async () => {
    const team = await t.team();
    const [setUp, , ...examples] = blocksOf("docs/api.md", "sh");
    const { connection, destination, sink } = await team.pipe();
    const { id } = (await send(connection, { tracking_code: "EZ1000000001" })).json;
    const delivery = await team.delivery(id, "succeeded");
    await until("search", async () => (await team.list("/events?q=EZ1000000001")).length === 1);
    const replay = await team.post("/replays", { destinationId: destination.id, onlyFailed: true });
    const variables = {
      CONNECTION: connection.id,
      DESTINATION: destination.id,
      ENDPOINT_URL: sink.url,
      EVENT: id,
      DELIVERY: delivery.id,
      REPLAY: replay.id,
    };
    const folder = temporaryFolder();
    const [made, endpoint, found, body] = await run(team, [setUp, ...examples], variables, folder);
    expect([made.url, endpoint.secret]).toEqual([expect.stringContaining("/in/"), expect.stringMatching(/^whsec_/)]);
    expect([found.data[0].id, body]).toEqual([id, { tracking_code: "EZ1000000001" }]);
    expect((await sink.got(2))[1].headers["webhook-id"]).toBe(id);
    expect(readFileSync(path.join(folder, "events.ndjson"), "utf8")).toContain(id);
    expect(await team.raw("GET", "/events?limit=500")).toMatchObject({
      json: JSON.parse(blocksOf("docs/api.md", "json")[0]),
    });
  });

  it("of connections", async () => {
    const team = await t.team();
    const [create, ...examples] = blocksOf("docs/connections.md", "sh");
    const [{ id }] = await run(team, [create]);
    const duplicated = await team.connection("custom", { unsigned: true, options: { idPath: "id" } });
    const original = (await send(duplicated, { id: 1, state: "open" })).json;
    await send(duplicated, { id: 1, state: "shut" });
    const [duplicate] = await until("the duplicate", () =>
      team.list(`/events/${original.id}/duplicates`).then((list) => list.length > 0 && list),
    );
    const variables = { ID: id, EVENT: original.id, DUPLICATE: duplicate.id };
    const [, test, , body, , guarded, tried, recovery] = await run(team, examples, variables);
    expect(test).toMatchObject({ kind: "test", type: "tracker.updated" });
    expect(body).toEqual({ id: 1, state: "shut" });
    expect(guarded.allowedAddresses).toEqual(["203.0.113.0/24"]);
    expect(tried).toMatchObject({ verifies: true });
    expect(recovery).toEqual({ recovered: 0 });
  });

  it("of shipments and alerts", async () => {
    const team = await t.team();
    await fromShipTriage(await team.connection("shiptriage"), "1Z999AA10123456784", hoursAgo(1));
    const [shipment] = await until("the shipment", () =>
      team.list("/shipments").then((list) => list.length > 0 && list),
    );
    const destination = await team.destination((await startDestination()).url);
    const examples = ["shipments", "alerts"]
      .flatMap((page) => blocksOf(`docs/${page}.md`, "sh"))
      .filter((block) => block.startsWith("curl"));
    const [found, handled, , recipient] = await run(team, examples, {
      SHIPMENT: shipment.id,
      DESTINATION: destination.id,
    });
    expect(found.data).toMatchObject([{ id: shipment.id }]);
    expect(JSON.stringify(handled)).toContain("Rebooked for Friday");
    expect(recipient.receivesAlerts).toBe(true);
  });
});
