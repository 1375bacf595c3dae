import { readFileSync } from "node:fs";
import path from "node:path";
import { Webhook } from "standardwebhooks";
import { describe, expect, it, onTestFinished } from "vitest";
import { readSettings } from "@/lib/base/settings";
import { restore } from "@/lib/installation/backup";
import { apiClient } from "@/tests/support/client";
import { startDestination } from "@/tests/support/destination";
import { startHub } from "@/tests/support/hub";
import { externalDatabase, queryFirstRow } from "@/tests/support/installations";
import { fromEasyPost, post } from "@/tests/support/vendors";

// Commit ec42f9e wrote these files: a backup, its keys, and what its API responded just before the backup was made.
// Never change them to suit a later release. The keys protect nothing but this made-up data.
const file = (name) => path.join(import.meta.dirname, "ec42f9e", name);
const keys = JSON.parse(readFileSync(file("backup.gz.keys"), "utf8"));
const { apiKey, connectionSecret, destinationSecret, responses } = JSON.parse(
  readFileSync(file("responses.json"), "utf8"),
);
const named = (list, name) => responses[list].data.find((each) => each.name === name);

async function restoredHub(env = {}, options = {}) {
  const { DATABASE_URL } = await externalDatabase("");
  const settings = { DATABASE_URL, ENCRYPTION_KEY: keys.encryptionKey, AUTH_SECRET: keys.authSecret, ...env };
  await restore(readSettings(settings), file("backup.gz"));
  // The events get older every day, and must not be pruned while the test reads them.
  await queryFirstRow(DATABASE_URL, "update teams set retention_days = 3650");
  const { url, stop } = await startHub(settings, options);
  onTestFinished(stop);
  return apiClient(url, apiKey);
}

describe("a backup written by ec42f9e", () => {
  it("gives every field that its API gave, with the same value", async () => {
    const APP_URL = new URL(named("/connections", "Parcels").url).origin;
    const api = await restoredHub({ APP_URL }, { started: false });
    expect(Object.keys(responses).length).toBeGreaterThan(25);
    for (const [route, released] of Object.entries(responses)) {
      expect.soft(await api.get(route), route).toMatchObject(released);
    }
  });

  it("sends what was waiting under the same secret, and still knows a duplicate", async () => {
    const api = await restoredHub();
    const destination = await startDestination();
    onTestFinished(destination.close);
    await api.patch(`/destinations/${named("/destinations", "Paused").id}`, { url: destination.url, status: "active" });
    const calls = await destination.got(3);
    const sent = calls.map(({ body, headers }) => new Webhook(destinationSecret).verify(body, headers));
    expect(sent.map(({ id }) => id)).toEqual(["evt_0", "evt_1", "evt_2"]);

    const { url } = await api.get(`/connections/${named("/connections", "Parcels").id}`);
    const { json } = await post(url, fromEasyPost(connectionSecret, calls[0].body));
    expect(json).toEqual({ id: calls[0].headers["webhook-id"], duplicate: true });
  });
});
