import { expect, test, vi } from "vitest";
import { parseRanges } from "@/lib/net/address";
import { describeFailure } from "@/lib/net/failure";
import { guardResolver } from "@/lib/net/guard";
import { createOutbound } from "@/lib/net/outbound";

// `check` and the resolver open no connection, and every name here is resolved from this table.
const NAMES = {
  "public.example.com": ["11.0.0.1"],
  "inner.example.com": ["10.9.8.7", "fd00::7"],
  "mapped.example.com": ["::ffff:192.168.0.1"],
  "mixed.example.com": ["10.9.8.7", "11.0.0.1", "::1"],
};
const lookup = async (name: string) => NAMES[name] ?? [];
const check = (url: string, allowPrivate: string[] = []) => createOutbound({ allowPrivate, lookup }).check(url);

test.each([
  "http://127.0.0.1/",
  "http://2130706433/",
  "http://0x7f.1/",
  "http://①②⑦.0.0.1/",
  "http://%31%30.0.0.1/",
  "http://[::ffff:10.0.0.1]/",
  "http://[64:ff9b::10.0.0.1]/",
  "http://public.example.com@10.0.0.1/",
  "http://LOCALHOST./",
  "http://app.localhost/",
  "https://inner.example.com/",
  "https://mapped.example.com/",
])("%s is refused, naming the setting", async (url) => {
  expect(await check(url)).toContain("ALLOW_PRIVATE_DESTINATIONS");
});

test.each(["ftp://public.example.com/", "file:///a", "javascript:1", "public.example.com/hook", "http://", ""])(
  "%j is not HTTP",
  async (url) => {
    expect(await check(url)).toContain("https:// or http://");
  },
);

test("public hosts, names that do not resolve yet and listed ranges pass", async () => {
  expect(await check("https://public.example.com/hook")).toBeUndefined();
  expect(await check("https://later.example.com/hook")).toBeUndefined();
  expect(await check("https://inner.example.com/", ["10.9.0.0/16"])).toBeUndefined();
  expect(await check("http://localhost:8080/", ["127.0.0.1/32"])).toBeUndefined();
  expect(await check("http://127.0.0.2/", ["127.0.0.1/32"])).toContain("127.0.0.2 is not a public address (loopback)");
});

test("the SSRF error reveals neither the internal address nor the URL's secrets", async () => {
  expect(await check("https://user:hush@inner.example.com/hush?hush")).not.toMatch(/hush|10\.9/);
});

test("of a name's addresses, only the allowed ones are handed on", async () => {
  expect(await guardResolver(lookup, [])("mixed.example.com")).toEqual(["11.0.0.1"]);
  expect(await guardResolver(lookup, parseRanges(["::1"]))("mixed.example.com")).toEqual(["11.0.0.1", "::1"]);
});

test("lookups of one name are shared while under way, and not remembered", async () => {
  const counted = vi.fn(lookup);
  const resolve = guardResolver(counted, []);
  await Promise.all([resolve("public.example.com"), resolve("public.example.com")]);
  expect(counted).toHaveBeenCalledTimes(1);
  await resolve("public.example.com");
  expect(counted).toHaveBeenCalledTimes(2);
});

test.each([
  ["ECONNREFUSED", "example.com refused the connection."],
  ["EAI_AGAIN", "The DNS lookup of example.com failed."],
  ["ENETUNREACH", "example.com cannot be reached over the network."],
  ["ERR_TLS_CERT_ALTNAME_INVALID", "The TLS certificate of example.com is for another name."],
  ["EMFILE", "The request to example.com failed (EMFILE)."],
])("%s is put in plain words, without the error's own", (code, words) => {
  expect(describeFailure(Object.assign(new Error("/hush"), { code }), "example.com")).toBe(words);
});
