import { readFile } from "node:fs/promises";
import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { expect, expectAccessible, screenshots, test } from "./history-fixture";

test("an event's body folds, keeps its numbers, and shows as raw, hex and curl", async ({ page, team, history }) => {
  const source = await history.connection();
  const text = '{"id":"evt_1","result":{"order":12345678901234567890,"price":1.10}}';
  const post = () => source.postBytes(text, { authorization: "Bearer hush" });
  const id = await post();
  await post();
  await page.goto(`${team.path}/events/${id}`);

  const json = page.getByRole("group", { name: "Body as JSON" });
  await expect(json).toContainText('"order": 12345678901234567890,"price": 1.10');
  await json.getByRole("button", { name: "result" }).click();
  await expect(json).not.toContainText("order");
  await page.getByRole("button", { name: "Raw" }).click();
  await expect(page.getByRole("group", { name: "Body as Raw" })).toHaveText(text);
  await page.getByRole("button", { name: "Hex" }).click();
  await expect(page.getByRole("group", { name: "Body as Hex" })).toContainText("00000000 7b 22 69 64");

  await expect(page.getByText("1 duplicate, not forwarded")).toBeVisible();
  await expect(page.getByText("a credential, not shown")).toBeVisible();
  await page.getByRole("button", { name: "Copy as curl" }).click();
  await expect(page.getByRole("dialog")).toContainText(`--data-raw '${text}'`);
  await screenshots(page, "event-curl");
  await expectAccessible(page);
  expect(await page.content()).not.toContain("hush");
});

test("markup in a payload, header or response stays text", async ({ page, team, history }) => {
  const markup = "</script><img src=x onerror=alert(1)><b id=injected>";
  const source = await history.connection(markup);
  const target = await history.receiving({ connectionId: source.id });
  target.respondWith(500, markup);
  const id = await source.post(markup, { [markup]: markup }, { "x-note": markup, "content-type": "text/html" });
  await history.attempted(id, target.id);
  await history.found(markup);
  const injected = page.locator("#injected, img[src=x]");

  await page.goto(`${team.path}/events?q=${encodeURIComponent(markup)}`);
  await expect(page.getByLabel("Search payloads")).toHaveValue(markup);
  await expect(injected).toHaveCount(0);
  await page.getByRole("link", { name: markup }).click();
  await page.getByRole("link", { name: "Open as a page" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(markup);
  await page.reload();
  await expect(page.getByRole("group", { name: "Body as JSON" })).toContainText(`"${markup}": "${markup}"`);
  await expect(page.getByLabel("Response to attempt 1", { exact: true })).toHaveText(markup);
  await screenshots(page, "event-markup");
  await page.getByRole("button", { name: "Raw" }).click();
  await expect(page.getByRole("group", { name: "Body as Raw" })).toContainText(markup);
  await expect(injected).toHaveCount(0);
});

test("a body of 10 MiB is laid out in parts, and downloads whole", async ({ page, team, history }) => {
  const rows = Array.from({ length: 200_000 }, (_, index) => ({ row: index, code: `EZ${index}` }));
  const start = `{"description":"report.new","rows":${JSON.stringify(rows)},"label":"`;
  const body = Buffer.from(`${start.padEnd(MAX_BODY_BYTES - 2, "x")}"}`);
  const id = await (await history.connection()).postBytes(body);
  await history.found("EZ0");
  const laidOut = async () => (await page.getByRole("main").textContent()).length;

  const response = await page.goto(`${team.path}/events/${id}`);
  expect((await response.body()).length).toBeLessThan(200_000);
  await expect(page.getByText("Search may miss this event")).toBeVisible();
  const json = page.getByRole("group", { name: "Body as JSON" });
  await expect(json).toContainText('"code": "EZ0"');
  await expect(json.getByRole("button", { name: "more characters" })).toBeVisible();
  await screenshots(page, "event-large");
  await json.getByRole("button", { name: "Show more" }).click();
  expect(await laidOut()).toBeLessThan(100_000);
  await page.getByRole("button", { name: "Raw" }).click();
  await page.getByRole("button", { name: "Previous part" }).click();
  await expect(page.getByText("Part 160 of 160")).toBeVisible();
  await expect(page.getByRole("group", { name: "Body as Raw" })).toContainText('xx"}');
  expect(await laidOut()).toBeLessThan(100_000);

  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download" }).click();
  expect((await readFile(await (await download).path())).equals(body)).toBe(true);
});

test("an event's page says why it waits or was skipped, and sends it on", async ({ page, team, history }) => {
  const source = await history.connection();
  const retried = await history.receiving({ connectionId: source.id, retrySchedule: [3600] }, 500);
  const [picky, other] = [await history.receiving({ name: "Picky" }), await history.receiving({ name: "Archive" })];
  await history.api.post("/routes", { connectionId: source.id, destinationId: picky.id, eventTypes: ["tracker.*"] });
  const id = await source.post();
  await history.attempted(id, retried.id);
  await page.goto(`${team.path}/events/${id}`);

  await expect(page.getByText("Next retry:")).toBeVisible();
  await screenshots(page, "event-retrying");
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("It was cancelled while it waited.")).toBeVisible();

  await expect(page.getByText("does not match tracker.*")).toBeVisible();
  await page.getByRole("button", { name: "Send anyway" }).click();
  await expect(page.getByText("Succeeded: 200")).toHaveCount(1);
  await page.getByRole("button", { name: "Send to…" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Send" }).click();
  await expect(page.getByText("Succeeded: 200")).toHaveCount(2);
  expect([picky.eventIds(), other.eventIds()]).toEqual([[id], [id]]);
});

test("a viewer only reads an event, and an admin can erase it", async ({ page, team, history, memberAs }) => {
  const source = await history.connection();
  const target = await history.receiving({ connectionId: source.id });
  const id = await source.post();
  await history.attempted(id, target.id);
  const { page: viewer } = await memberAs("viewer");
  await viewer.goto(`${team.path}/events/${id}`);
  await expect(viewer.getByText("Succeeded: 200")).toBeVisible();
  await expect(viewer.getByRole("button", { name: /Resend|Erase|Send to/ })).toHaveCount(0);

  await page.goto(`${team.path}/events/${id}`);
  await page.getByRole("button", { name: "Erase" }).click();
  await page.getByRole("button", { name: "Erase permanently" }).click();
  await expect(page.getByText("No events yet")).toBeVisible();
  expect((await viewer.reload()).status()).toBe(404);
});

test("a duplicate that differs shows how, and can be released", async ({ page, team, history }) => {
  const source = await history.connection();
  const target = await history.receiving({ connectionId: source.id });
  const post = (description: string, result: object) =>
    source.postBytes(JSON.stringify({ id: "evt_1", description, result }));
  const id = await post("tracker.created", { status: "pre_transit" });
  await post("tracker.updated", { status: "delivered", signed_by: "<b>Reception</b>" });
  await page.goto(`${team.path}/events/${id}`);

  await expect(page.getByRole("row", { name: "Type tracker.created tracker.updated" })).toBeVisible();
  await expect(page.getByRole("row", { name: 'result.signed_by Absent "<b>Reception</b>"' })).toBeVisible();
  await screenshots(page, "event-duplicates");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Release" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Release" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("tracker.updated");
  await expect
    .poll(() =>
      target
        .bodies()
        .map(({ result }) => result.status)
        .sort(),
    )
    .toEqual(["delivered", "pre_transit"]);
});

test("with batches split, an item's page offers the whole request", async ({ page, team, history }) => {
  const { id, url } = await history.api.connection("stannp", { unsigned: true });
  await page.goto(`${team.path}/connections/${id}/settings`);
  await page.getByLabel("Split batches").check();
  await page.getByRole("button", { name: "Save settings" }).click();
  await expect(page.getByText("The settings are saved.")).toBeVisible();
  await screenshots(page, "connection-batches");
  expect(await history.api.get(`/connections/${id}`)).toMatchObject({ splitBatches: true, deduplicate: true });

  const body = '{"event":"campaign_status","campaigns":[{"id":1},{"id":2}]}';
  const event = await (await fetch(url, { method: "POST", body })).json();
  await page.goto(`${team.path}/events/${event.id}`);
  await expect(page.getByText("One of 2 items.")).toBeVisible();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download the whole request" }).click();
  expect(await readFile(await (await download).path(), "utf8")).toBe(body);
});
