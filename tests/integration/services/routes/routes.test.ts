import { beforeAll, expect, test } from "vitest";
import { send, useHub } from "@/tests/support/hub";

const t = useHub();
let team, pipe;
beforeAll(async () => {
  team = await t.team();
  pipe = await team.pipe();
});

test.each([
  ["eventTypes", { eventTypes: "push" }],
  ["eventTypes.0", { eventTypes: [""] }],
  ["filter", { filter: { path: "a", op: "exists" } }],
  ["filter.0.op", { filter: [{ path: "a", op: "like", value: "b" }] }],
  ["filter.0.path", { filter: [{ path: "a..b", op: "exists" }] }],
  ["filter.0.path", { filter: [{ path: "$shipment.colour", op: "exists" }] }],
  ["filter.0.value", { filter: [{ path: "a", op: "in", value: "b" }] }],
  ["filter.0.value", { filter: [{ path: "a", op: "eq" }] }],
  ["format", { format: "xml" }],
  ["transform", { transform: "function transform( {" }],
  ["transform", { transform: "function reshape() {}" }],
  ["transform", { transform: "" }],
  ["synchronous", { synchronous: true }],
])("a bad %s is a 400 that names it, on creating and on patching: %j", async (field, bad) => {
  const ends = { connectionId: (await team.connection()).id, destinationId: pipe.destination.id };
  for (const { status, json } of [
    await team.raw("POST", "/routes", { ...ends, ...bad }),
    await team.raw("PATCH", `/routes/${pipe.route.id}`, bad),
  ]) {
    expect([status, json.error.field]).toEqual([400, field]);
    expect(json.error.message).toContain(field);
  }
});

test("a pair gets one route however many ask at once, and another once that is deleted", async () => {
  const ends = { connectionId: (await team.connection()).id, destinationId: pipe.destination.id };
  const responses = await Promise.all([1, 2, 3, 4].map(() => team.raw("POST", "/routes", ends)));
  expect(responses.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409]);
  await team.delete(`/routes/${responses.find(({ status }) => status === 201).json.id}`);
  expect((await team.raw("POST", "/routes", ends)).status).toBe(201);
});

test("a batch makes all its routes or none", async () => {
  const { connection: routed, destination, sink } = await team.pipe();
  const connections = [await team.connection(), await team.connection()];
  const batch = (list) => ({
    connectionIds: list.map(({ id }) => id),
    destinationId: destination.id,
    eventTypes: ["push"],
  });
  expect((await team.raw("POST", "/routes/batch", batch([...connections, routed]))).status).toBe(409);
  expect((await team.raw("POST", "/routes/batch", batch([...connections, { id: "con_zzzz" }]))).status).toBe(404);
  expect(await team.list(`/routes?destinationId=${destination.id}`)).toHaveLength(1);

  const { data } = await team.post("/routes/batch", batch(connections));
  expect(data).toMatchObject(connections.map(({ id }) => ({ connectionId: id, eventTypes: ["push"] })));
  for (const connection of connections) await send(connection);
  await sink.got(2);
});

test("a destination can be made with its first route", async () => {
  const connection = await team.connection();
  const { id } = await team.destination(pipe.sink.url, { connectionId: connection.id });
  expect(await team.delivery((await send(connection)).json.id, "succeeded")).toMatchObject({ destinationId: id });
});

test("neither the connection nor the destination can be another team's, or be changed", async () => {
  const theirs = await (await t.team()).pipe();
  const own = { connectionId: (await team.connection()).id, destinationId: pipe.destination.id };
  for (const [method, path, body] of [
    ["POST", "/routes", { ...own, connectionId: theirs.connection.id }],
    ["POST", "/routes", { ...own, destinationId: theirs.destination.id }],
    ["POST", "/routes/preview", { connectionIds: [own.connectionId, theirs.connection.id] }],
    ["POST", "/destinations", { name: "App", url: pipe.sink.url, connectionId: theirs.connection.id }],
    ["PATCH", `/routes/${theirs.route.id}`, { format: "unified" }],
  ]) {
    expect((await team.raw(method, path, body)).status, path).toBe(404);
  }
  expect((await team.raw("PATCH", `/routes/${pipe.route.id}`, own)).json.error.field).toBe("connectionId");
});

test("a patch keeps the rules that it leaves out, and null removes one", async () => {
  const rules = { eventTypes: ["push"], filter: [{ path: "a", op: "exists" }], transform: "const transform = () => 1" };
  const { route } = await team.pipe({ route: rules });
  expect(await team.patch(`/routes/${route.id}`, { format: "unified" })).toEqual({
    ...route,
    ...rules,
    format: "unified",
  });
  const cleared = await team.patch(`/routes/${route.id}`, { eventTypes: [], filter: null, transform: null });
  expect(cleared).toMatchObject({ eventTypes: null, filter: null, transform: null, format: "unified" });
});

test("a connection has one synchronous route, to an HTTP destination", async () => {
  const { connection } = await team.pipe({ provider: "stream-chat", route: { synchronous: true } });
  const second = async (fields) => {
    const { id } = await team.destination(pipe.sink.url, fields);
    const body = { connectionId: connection.id, destinationId: id, synchronous: true };
    return (await team.raw("POST", "/routes", body)).status;
  };
  expect([await second({}), await second({ type: "slack" })]).toEqual([409, 400]);
});
