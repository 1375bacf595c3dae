import { expect, test } from "vitest";
import { parseDatabaseUrl } from "@/lib/db/database-url";

const parse = (rest) => parseDatabaseUrl(`postgresql://user:p%40ss@${rest}`);

test("credentials, an IPv6 host and a socket folder are read", () => {
  expect(parse("[2001:db8::1]:6543/my%20db").options).toMatchObject({
    host: ["2001:db8::1"],
    port: [6543],
    user: "user",
    password: "p@ss",
    database: "my db",
    ssl: false,
  });
  expect(parse("localhost/db?host=/run/a+b").options.path).toBe("/run/a+b/.s.PGSQL.5432");
});

test("other tools' options do not reach the server, and settings do", () => {
  const { options, pooled } = parse(
    "db.example.com/db?schema=public&pgbouncer=true&connection_limit=1&supa=base-pooler.x&gssencmode=disable" +
      "&options=-c+work_mem%3D8MB&statement_timeout=5s",
  );
  expect(pooled).toBe(true);
  expect(options.connection).toEqual({
    application_name: "hookyard",
    options: "-c work_mem=8MB",
    statement_timeout: "5s",
  });
});

test.each([
  ["sslmode=require", false],
  ["sslmode=no-verify", false],
  ["sslmode=verify-full", true],
  ["sslrootcert=system", true],
  ["sslmode=require&channel_binding=require", true],
  ["sslmode=require&channel_binding=prefer", false],
  ["sslaccept=strict", true],
])("with %s, verifying the certificate is %s", (query, verifies) => {
  expect(parse(`db.example.com/db?${query}`).options.ssl.rejectUnauthorized).toBe(verifies);
});

test.each([
  ["gssencmode=require", "option gssencmode"],
  ["service=main", "option service"],
  ["sslmode=requrie", "sslmode of disable"],
  ["sslmode=disable&channel_binding=require", "needs TLS"],
  ["sslrootcert=/no/such/file.pem", "root certificate that cannot be read"],
  ["target_session_attrs=standby", "target_session_attrs"],
])("%s is refused by name", (query, message) => {
  expect(() => parse(`db.example.com/db?${query}`)).toThrow(message);
});
