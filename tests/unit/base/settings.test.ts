import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { packageRoot } from "@/lib/base/root";
import { readSettings, SETTING_NAMES } from "@/lib/base/settings";

const DATABASE_URL = "postgres://user:hunter2@db.example.com/hookyard";

it("has each setting in the manual and in .env.example", () => {
  const read = (file) => readFileSync(path.join(packageRoot(), file), "utf8");
  expect(SETTING_NAMES).toContain("PORT");
  for (const name of SETTING_NAMES) {
    expect(read("docs/settings.md")).toContain(`\`${name}\``);
    expect(read(".env.example")).toContain(`# ${name}=`);
  }
});

it("needs no setting, and takes an empty one as unset", () => {
  expect(readSettings(Object.fromEntries(SETTING_NAMES.map((name) => [name, " "])))).toEqual(readSettings({}));
  expect(readSettings({ PORT: " ", APP_URL: "" })).toMatchObject({
    APP_URL: "http://127.0.0.1:3000",
    DATA_DIR: path.resolve(".data"),
    TRUSTED_PROXIES: [],
    engine: "embedded",
  });
});

it.each([
  [{ HOST: "0.0.0.0", PORT: "80" }, { APP_URL: "http://localhost:80" }],
  [{ HOST: "::1" }, { APP_URL: "http://[::1]:3000" }],
  [{ APP_URL: "https://hooks.example.com/" }, { APP_URL: "https://hooks.example.com" }],
  [{ TRUSTED_PROXIES: "10.0.0.0/8, fd00::/8," }, { TRUSTED_PROXIES: ["10.0.0.0/8", "fd00::/8"] }],
  [{ INNGEST_EVENT_KEY: "key" }, { engine: "inngest" }],
  [{ INNGEST_DEV: "1" }, { engine: "inngest" }],
  [{ INNGEST_DEV: "0" }, { engine: "embedded" }],
  [{ INNGEST_DEV: "false" }, { engine: "embedded" }],
])("reads %j", (env, expected) => expect(readSettings(env)).toMatchObject(expected));

it.each([
  [{ PORT: "80a" }, /^PORT must be a whole number/],
  [{ PORT: "65536" }, /^PORT must be a whole number/],
  [{ APP_URL: "hooks.example.com" }, /^APP_URL must be a URL/],
  [{ APP_URL: "https://example.com/hooks" }, /^APP_URL must have no path/],
  [{ ALLOW_PRIVATE_DESTINATIONS: "10.0.0.1" }, /^ALLOW_PRIVATE_DESTINATIONS .*"10.0.0.1" is not one/],
  [{ ENCRYPTION_KEY: "hunter2" }, /^ENCRYPTION_KEY must have at least 32/],
  [{ DATABASE_URL: DATABASE_URL.replace("postgres", "mysql") }, /^DATABASE_URL must be a URL/],
  [{ TRUSTED_PROXIES: "10.0.0.0/8, 10.1" }, /^TRUSTED_PROXIES must/],
  [{ SMTP_URL: "user:hunter2@mail.example.com" }, /^SMTP_URL must/],
  [{ SIGN_UP: "no" }, /^SIGN_UP must/],
  [{ TEAM_QUOTA_MB: "1e3" }, /^TEAM_QUOTA_MB must/],
  [{ DATABASE_URL }, /^ENCRYPTION_KEY is required/],
  [{ DATABASE_URL, ENCRYPTION_KEY: "k".repeat(32) }, /^AUTH_SECRET is required/],
])("refuses %j in one line, by name and without quoting a secret", (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
  expect(() => readSettings(env)).not.toThrow(/hunter2|\n/);
});

it.each(["12#hunter", "12/hunter", "12?hunter", "a@hunter/2", "a@hunter?x=2", "hunter%2", "hun/ter?a=b"])(
  "refuses the unescaped password %s without printing it",
  (password) => {
    expect(() => readSettings({ DATABASE_URL: `postgres://user:${password}@db.example.com/hookyard` })).toThrow(
      /^DATABASE_URL must have its password percent-encoded: (?!.*hun)/,
    );
  },
);

it("takes an @ in a password or in an option", () => {
  for (const SMTP_URL of ["smtp://a:p@ss@mail.example.com", "smtp://mail.example.com:25/?user=me@example.com"]) {
    expect(readSettings({ SMTP_URL }).SMTP_URL).toBe(SMTP_URL);
  }
});

it("receives at APP_URL unless RECEIVE_URL is set", () => {
  const APP_URL = "https://hub.example.com";
  expect(readSettings({ APP_URL }).RECEIVE_URL).toBe(APP_URL);
  expect(readSettings({ APP_URL, RECEIVE_URL: "https://example.com/hooks/" }).RECEIVE_URL).toBe(
    "https://example.com/hooks",
  );
  expect(() => readSettings({ RECEIVE_URL: "https://example.com/in/" })).toThrow("must not end in /in");
});
