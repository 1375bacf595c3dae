import { expect, test } from "vitest";
import { misspeltSettings } from "@/lib/base/misspelt-settings";

test.each([
  ["SIGNUP", "SIGN_UP"],
  ["sign_up", "SIGN_UP"],
  ["SING_UP", "SIGN_UP"],
  ["HOOKYARD_PORT", "PORT"],
  ["DATABASE_URI", "DATABASE_URL"],
  ["INNGEST_BASEURL", "INNGEST_BASE_URL"],
  ["OTEL_EXPORTER_OLTP_ENDPOINT", "OTEL_EXPORTER_OTLP_ENDPOINT"],
  ["ALLOW_PRIVATE_DESTINATION", "ALLOW_PRIVATE_DESTINATIONS"],
])("%s is taken for %s, unless that is set", (given, meant) => {
  expect(misspeltSettings({ [given]: "x" })).toEqual([expect.stringContaining(`Did you mean ${meant}?`)]);
  expect(misspeltSettings({ [given]: "x", [meant]: "x" })).toEqual([]);
});

test("other programs' variables get no warning", () => {
  const names =
    "HOME HOSTNAME POST PATH XDG_DATA_DIRS HTTPS_PROXY HOOKYARD_URL HOOKYARD_API_KEY INNGEST_BASE_URL INNGEST_ENV AUTH_URL";
  expect(misspeltSettings(Object.fromEntries(names.split(" ").map((name) => [name, "x"])))).toEqual([]);
});
