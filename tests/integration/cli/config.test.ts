import { writeFileSync } from "node:fs";
import path from "node:path";
import { afterAll, expect, it } from "vitest";
import { readConfigFile, toYaml } from "@/lib/cli/remote/config-file";
import { startDestination } from "@/tests/support/destination";
import { SECRET, send, useHub } from "@/tests/support/hub";
import { temporaryFolder } from "@/tests/support/installations";
import { runCli } from "@/tests/support/process";
import { startSmtp } from "@/tests/support/smtp";

const smtp = await startSmtp();
afterAll(smtp.close);
const t = useHub({ SMTP_URL: smtp.url });
const sink = await startDestination();

const FILE = `connections:
  - name: Code
    provider: github
    secret: \${CODE_SECRET}
    hiddenHeaders: [X-Key]
  - name: Own
    provider: custom
    options: { header: X-Sig }
    credentials: { basic: { username: vendor, password: "\${PASSWORD}" } }
destinations:
  - name: Deployer
    url: ${sink.url}
    headers: { X-Token: "Token \${TOKEN}" }
    maxConcurrency: 3
routes:
  - connection: Code
    destination: Deployer
    filter: [{ path: ref, op: ne, value: "$\${draft}" }]
    transform: |
      function transform({ type }) { return \`a \${type}\`; }
`;
const VARIABLES = { CODE_SECRET: SECRET, PASSWORD: "a password", TOKEN: "a-token" };

function save(content) {
  const file = path.join(temporaryFolder(), "hookyard.yaml");
  writeFileSync(file, content);
  return file;
}

async function setUp() {
  const team = await t.team();
  const apply = async (text, flags = {}, env = VARIABLES) => {
    const { document } = readConfigFile(save(text), env, env !== VARIABLES);
    const { json } = await team.raw("POST", "/config/apply", { ...document, ...flags });
    return (
      json.changes?.map(({ action, label, fields = [] }) =>
        [action, label, ...fields.map(({ name }) => name)].join(" "),
      ) ?? json.error
    );
  };
  const auditCount = async () => (await t.hub.sql`select from audit_entries where team_id = ${team.id}`).length;
  return { team, apply, auditCount };
}

it("applies a file once, and its export changes nothing and holds no secret", async () => {
  const { team, apply, auditCount } = await setUp();
  const creations = ['create "Code"', 'create "Own"', 'create "Deployer"', 'create "Code" to "Deployer"'];
  expect(await apply(FILE, { dryRun: true })).toEqual(creations);
  expect(await team.list("/connections")).toEqual([]);
  expect(await apply(FILE)).toEqual(creations);
  await send((await team.list("/connections")).find(({ name }) => name === "Code"));
  const [{ body, headers }] = await sink.got(1);
  expect([String(body), headers["x-token"]]).toEqual(['"a push"', "Token a-token"]);

  const audited = await auditCount();
  const exported = toYaml(await team.get("/config"));
  expect(exported).toContain("secret: ${CONNECTION_CODE_SECRET}");
  for (const secret of Object.values(VARIABLES)) expect(exported).not.toContain(secret);
  expect([await apply(FILE), await apply(exported, {}, {})]).toEqual([[], []]);
  expect(await auditCount()).toBe(audited);
});

it("updates, restores defaults, renames in place, and deletes only when told", async () => {
  const { team, apply } = await setUp();
  await apply(FILE);
  const before = (await team.list("/connections")).find(({ name }) => name === "Code");
  const changed = FILE.replace("name: Code", "name: Repos\n    previousName: Code")
    .replace("connection: Code", "connection: Repos")
    .replace("${CODE_SECRET}", "another secret")
    .replace("    maxConcurrency: 3\n", "")
    .replace(/ {2}- name: Own.*?(?=destinations)/s, "");
  expect(await apply(changed)).toEqual([
    'keep "Own"',
    'update "Repos" name secret',
    'update "Deployer" maxConcurrency',
  ]);
  expect(await apply(changed, { delete: true })).toEqual(['delete "Own"']);
  expect(await team.list("/connections")).toMatchObject([{ id: before.id, url: before.url, name: "Repos" }]);
  expect(await team.list("/routes")).toHaveLength(1);
});

it("does not let a leftover previousName hide another entry of that name", async () => {
  const { team, apply } = await setUp();
  await apply("destinations: [{ name: New, type: pull }, { name: Old, type: pull }]");
  const leftover = "destinations: [{ name: New, previousName: Old, type: pull }]";
  expect([await apply(leftover), await apply(leftover, { delete: true })]).toEqual([['keep "Old"'], ['delete "Old"']]);
  expect(await team.list("/destinations")).toMatchObject([{ name: "New" }]);
});

const KEY = { accessKeyId: "hub", secretAccessKey: "made-up-secret" };

it.each([
  { type: "inbox" },
  { type: "pull" },
  { type: "sqs", queueUrl: `${sink.url}/orders.fifo`, ...KEY },
  { type: "s3", endpoint: sink.url, bucket: "events", ...KEY },
  { type: "rabbitmq", url: "amqp://hub:made-up-secret@127.0.0.1/", exchange: "events" },
])("creates, exports and updates a destination of type $type", async (fields) => {
  const { team, apply } = await setUp();
  const file = FILE.replace(
    / {2}- name: Deployer.*?(?=routes)/s,
    `  - ${JSON.stringify({ name: "Deployer", ...fields })}\n`,
  );
  expect(await apply(file)).toContain('create "Deployer"');
  const exported = toYaml(await team.get("/config"));
  expect(exported).toContain(`type: ${fields.type}`);
  expect(exported).not.toContain("made-up");
  expect([await apply(file), await apply(exported, {}, {})]).toEqual([[], []]);
  const changed = exported.replace(`type: ${fields.type}`, "$&\n    ordered: true");
  expect(await apply(changed, {}, {})).toEqual(['update "Deployer" ordered']);
});

it("saves and mails nothing if any entry is wrong, and names the entry", async () => {
  const { team, apply, auditCount } = await setUp();
  const audited = await auditCount();
  const withMail = FILE.replace("routes:", "  - { name: Desk, type: email, to: desk@example.com }\nroutes:");
  expect(await apply(withMail.replace("op: ne", "op: is"))).toMatchObject({ field: "routes.0.filter.0.op" });
  expect(await apply(withMail.replace("connection: Code", "connection: Cod"))).toMatchObject({
    field: "routes.0.connection",
  });
  expect(await apply(withMail.replace("name: Own", "name: Code"))).toMatchObject({ field: "connections.1.name" });
  expect(await apply(withMail.replace("Token ${", "${"), {}, {})).toMatchObject({ field: "connections.0.secret" });
  await apply(withMail, { dryRun: true });
  expect([await team.list("/destinations"), await auditCount(), smtp.messages]).toEqual([[], audited, []]);
  await apply(withMail);
  expect(smtp.messages).toMatchObject([{ recipients: ["desk@example.com"] }]);
});

it.each([
  ["a tab", FILE.replace("    provider: github", "\tprovider: github"), /line 3: /],
  ["a key twice", FILE.replace("provider: github", "name: Again"), /line 3: Map keys must be unique/],
  ["a variable that is not set", FILE.replace("TOKEN}", "TOKNE}"), /line 13: TOKNE is not set/],
  ["a misspelt list", FILE.replace("routes:", "route:"), /line 15: route is not one of/],
  ["nothing in it", "# To do\n", /line 1: The file must have/],
])("a file with %s is refused with its line", (_, text, message) => {
  expect(() => readConfigFile(save(text), VARIABLES, false)).toThrow(message);
});

it("reads a file as Windows saves it", () => {
  const read = (content) => readConfigFile(save(content), VARIABLES, false).document;
  expect(read(Buffer.from(`\ufeff${FILE.replaceAll("\n", "\r\n")}`, "utf16le"))).toEqual(read(FILE));
});

it("works from the command line, where an error of the hub's names the line too", async () => {
  const { team } = await setUp();
  const run = (...args) =>
    runCli(["config", ...args], { ...VARIABLES, HOOKYARD_URL: t.url, HOOKYARD_API_KEY: team.apiKey });
  const refused = await run("diff", save(FILE.replace("maxConcurrency: 3", "maxConcurrency: 0")));
  expect([refused.code, refused.stderr]).toEqual([
    1,
    expect.stringMatching(/hookyard.yaml, line 14: maxConcurrency must/),
  ]);
  expect((await run("apply", save(FILE))).stdout).toMatch(/create destination "Deployer" \(signing secret.*whsec_/);
  expect((await run("diff", "--keep-secrets", save((await run("export")).stdout))).stderr).toContain("No changes.");
});
