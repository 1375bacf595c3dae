import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { createTransformer } from "@/lib/rules/transform";
import { eventView } from "@/tests/support/event-view";

/** These limits are high, so that only the tests of the time limit reach one, however busy the machine is. */
const HIGH_LIMITS = { timeMs: 50_000, waitMs: 50_000 };
const shared = createTransformer(HIGH_LIMITS);
afterAll(() => shared.close());

function transformerWith(limits) {
  const transformer = createTransformer({ ...HIGH_LIMITS, ...limits });
  onTestFinished(() => transformer.close());
  return transformer;
}

async function run(code: string, event = {}, transformer = shared, teamId = "a") {
  const result = await transformer.run(teamId, `function transform(event) {\n${code}\n}`, eventView(event));
  return "body" in result ? result.body.toString() : result;
}

const failure = (words: string) => expect.objectContaining({ error: expect.stringContaining(words) });

describe("a transform", () => {
  test("gets the event and nothing more", async () => {
    const body = { text: 'ü😀\0\ud800"\u2028' };
    const result = await run("return event", { body: JSON.stringify(body), headers: { "x-a": "1" } });
    expect(JSON.parse(result)).toEqual({
      id: "evt_1",
      type: "tracker.updated",
      provider: "easypost",
      headers: { "x-a": "1" },
      body,
    });
  });

  test("gets a form parsed, and anything else as text", async () => {
    expect(await run("return event.body", { body: "a=1", contentType: "application/x-www-form-urlencoded" })).toBe(
      '{"a":"1"}',
    );
    expect(await run("return event.body", { body: "<a/>" })).toBe('"<a/>"');
  });

  test("skips with null, and with nothing else", async () => {
    expect(await run("return null")).toEqual({ skipped: true });
    expect([await run("return 0"), await run("return ''"), await run("return false")]).toEqual(["0", '""', "false"]);
    expect(await run("")).toEqual(failure("or null to skip"));
  });

  test("may be an async arrow function, and may log", async () => {
    const source = "const transform = async ({ id }) => { console.log(id); return [await id]; } // end";
    expect(await shared.run("a", source, eventView())).toEqual({ headers: {}, body: Buffer.from('["evt_1"]') });
  });

  test("cannot reach outside its sandbox, and keeps no state from an earlier run", async () => {
    const names = "['require', 'process', 'fetch', 'setTimeout', 'std', 'os', 'WebAssembly']";
    expect(await run(`return ${names}.filter((name) => name in event.constructor.constructor('return this')())`)).toBe(
      "[]",
    );
    expect(await run("return import('node:fs')")).toHaveProperty("error");
    await run("globalThis.left = Object.prototype.over = 1; return 1");
    expect(await run("return [typeof left, typeof {}.over]")).toBe('["undefined","undefined"]');
  });
});

describe("numbers that a double cannot hold", () => {
  const body =
    '{"id":12345678901234567891,"rate":0.10000000000000001,"huge":-1E400,"text":"12345678901234567891","n":1.5}';

  test("pass through as the same digits", async () => {
    expect(await run("return { ...event.body }", { body })).toBe(body);
    expect(JSON.parse(await run("return JSON.stringify(event.body)", { body }))).toBe(body);
  });

  test("can be put in text, compared and computed with", async () => {
    const code = "const { id, rate } = event.body; return ['#' + id, `${rate}`, id > 5, id + 1n, rate * 10]";
    expect(await run(code, { body })).toBe(
      '["#12345678901234567891","0.10000000000000001",true,12345678901234567892,1]',
    );
  });

  test("fail rather than round", async () => {
    expect(await run("return event.body.id + 1", { body })).toEqual(failure("TypeError"));
  });
});

describe("a failure is explained, and the next run works", () => {
  test.each([
    ["return event.body.a.b", "on line 2: TypeError"],
    ["throw 'no\\0pe'", "no"],
    ["throw null", "null"],
    ["throw 12n", "failed: 12"],
    ["throw Symbol('why')", "why"],
    ["String.prototype.includes = String.prototype.replace = () => '{'; return 1", "cannot be written as JSON"],
    ["throw new Error('x'.repeat(1e6))", "xxx…"],
    ["const a = {}; a.a = a; return a", "circular"],
    ["return new Promise(() => {})", "never settles"],
    ["return transform(event) + 1", "stack"],
    ["let a = []; for (let i = 0; i < 1e5; i++) a = [a]; return a", "stack"],
    ["return eval('('.repeat(1e5))", "stack"],
    ["return 'x'.repeat(11 << 20)", "limit of 10 MiB"],
    ["return new ArrayBuffer(500 << 20)", "out of memory"],
    ["const a = []; for (;;) a.push(new Uint8Array(1 << 20))", "out of memory"],
    ["let a; for (;;) a = { a, text: 'x'.repeat(2000) }", "out of memory"],
  ])("%s", async (code, words) => {
    expect(await run(code)).toEqual(failure(words));
    expect(await run("return 1")).toBe("1");
  });

  test.each([
    "for (;;);",
    "for (;;) try { for (;;); } catch {}",
    "return /(a+)+$/.test('a'.repeat(60) + 'b')",
    "return { toJSON() { for (;;); } }",
    "const again = () => Promise.resolve().then(again); return again()",
    "throw { get message() { for (;;); } }",
    // This is a single step of QuickJS, during which it never checks the time.
    "return Array.prototype.indexOf.call({ length: 2 ** 50 }, 1)",
  ])("%s", async (code) => {
    expect(await run(code, {}, transformerWith({ timeMs: 100, killAfterMs: 1000 }))).toEqual(
      failure("time limit of 0.1 s"),
    );
  });
});

test("a body of nearly 10 MiB fits", async () => {
  const items = Array.from({ length: 100_000 }, (_, n) => ({ n, sku: `SKU-${n}`, note: "x".repeat(60) }));
  const body = JSON.stringify({ items });
  expect((await run("return event.body", { body })) === body).toBe(true);
});

test("check loads the source without calling the function", async () => {
  expect(await shared.check("function transform() { throw 1; }")).toBeUndefined();
  expect(await shared.check("\nfunction transform( {{")).toMatch(/line 2: SyntaxError/);
  expect(await shared.check("const transform = 1")).toContain("must define a function named transform");
  expect(await shared.check(" ".repeat(70_000))).toContain("at most 65536 characters");
  expect(await transformerWith({ timeMs: 100 }).check("for (;;);")).toContain("time limit");
});

describe("between teams", () => {
  test("one team's endless loops do not hold up another, and closing ends them", async () => {
    const transformer = transformerWith({});
    const stuck = [1, 2, 3].map(() => run("for (;;);", {}, transformer, "stuck"));
    expect(await Promise.race([run("return 1", {}, transformer, "other"), ...stuck])).toBe("1");
    await transformer.close();
    expect(await Promise.all([...stuck, run("return 1", {}, transformer)])).toEqual(Array(4).fill(failure("stopping")));
  });

  test("a team with no backlog goes before the teams that fill every thread", async () => {
    const transformer = transformerWith({ timeMs: 100 });
    let finished = 0;
    for (const team of "ab".repeat(10)) void run("for (;;);", {}, transformer, team).then(() => finished++);
    await run("return 1", {}, transformer, "new");
    expect(finished).toBeLessThan(12);
  });

  test("a run does not wait for its turn for ever", async () => {
    const transformer = transformerWith({ waitMs: 50 });
    void run("for (;;);", {}, transformer);
    expect(await run("return 1", {}, transformer)).toEqual(failure("for other transforms to finish"));
  });
});

describe("a transform's view of the request", () => {
  const runWith = (code, event = {}) =>
    shared.run("a", `function transform(event, request) { ${code} }`, eventView(event));

  test("has the method, path, query and decoded headers, which returning the event leaves out", async () => {
    const event = { method: "PUT", path: "/eu?shop=north", headers: { city: Buffer.from("Köln").toString("latin1") } };
    const seen = await run("return [event.method, event.path, event.query, event.headers.city]", event);
    expect(JSON.parse(seen)).toEqual(["PUT", "/eu", { shop: "north" }, "Köln"]);
    const keys = Object.keys(JSON.parse(await run("return event", event)));
    expect(keys).toEqual(["id", "type", "provider", "headers", "body"]);
  });

  test("has XML as text in body and parsed in fields", async () => {
    expect(await run("return [event.body, event.fields]", { body: "<a>1</a>" })).toBe('["<a>1</a>",{"a":"1"}]');
    expect(await run("return [event.fields === event.body]")).toBe("[true]");
    expect(await run("return [event.fields]", { body: "text" })).toBe("[null]");
  });

  test("can set headers and a path", async () => {
    const code = 'request.headers = { "X-City": "Köln", n: 7, none: undefined }; request.path = "/paid"; return 1;';
    expect(await runWith(code)).toEqual({
      body: Buffer.from("1"),
      headers: { "x-city": Buffer.from("Köln").toString("latin1"), n: "7" },
      path: "/paid",
    });
  });

  test.each([
    ['request.headers["a b"] = "1"', "not a valid name"],
    ['request.headers.a = "1\\r\\nb: 2"', "line break"],
    ["request.headers.a = {}", "text or a number"],
    ["request.headers = []", "an object of names and values"],
    ["request.path = 7", "request.path to text"],
    ['request.path = "x".repeat(20000)', "more than 16 KiB"],
  ])("fails on %s", async (code, message) => {
    expect(await runWith(`${code}; return 1;`)).toEqual(failure(message));
  });
});
