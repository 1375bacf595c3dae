import { readFile } from "node:fs/promises";
import type { Page } from "@playwright/test";
import { csvRecords } from "../support/csv";
import { expect, expectAccessible, screenshots, test } from "./history-fixture";

test.use({ timezoneId: "Asia/Kolkata" });

const rowsOf = (page: Page) => page.getByRole("table", { name: "Events" }).locator("tbody tr");

test("someone on call finds an event by its tracking number, sees why it failed, and resends it", async ({
  page,
  team,
  history,
}) => {
  const source = await history.connection();
  const target = await history.receiving({ connectionId: source.id }, 503);
  const id = await source.post("batch.updated", { tracking_code: "EZ1000000001" });
  await source.post();
  await history.attempted(id, target.id);
  await history.found("EZ1000000001");

  await page.goto(`${team.path}/events`);
  await expect(rowsOf(page)).toHaveCount(2);
  await expectAccessible(page);
  await page.getByLabel("Search payloads").fill(" ez1000000001 ");
  await page.getByRole("button", { name: "Search" }).click();
  await expect(page).toHaveURL(/\?search=ez1000000001$/);
  await expect(rowsOf(page)).toHaveText([/batch\.updated.*EZ1000000001.*FailedOrders503/]);
  await page.getByRole("link", { name: "batch.updated" }).click();

  await expect(page.getByText("Failed: 503")).toBeVisible();
  await expect(page.getByText("A dead letter after 1 attempt")).toBeVisible();
  await expect(page.getByText("webhook-signature:")).toBeVisible();
  await expect(page.getByRole("group", { name: "Body as JSON" })).toContainText('"tracking_code": "EZ1000000001"');
  await screenshots(page, "event-failed");
  await expectAccessible(page);
  target.respondWith(200);
  await page.getByRole("button", { name: "Resend" }).click();
  await expect(page.getByText("Succeeded: 200")).toBeVisible();
  expect(target.eventIds().filter((one) => one === id)).toHaveLength(2);

  await page.goto(`${team.path}/events?q=${id}`);
  await expect(rowsOf(page)).toHaveText([/batch\.updated.*SucceededOrders200/]);
});

test("the list follows new events until it is paused", async ({ page, team, history }) => {
  await page.clock.install();
  await page.goto(`${team.path}/events`);
  await expect(page.getByRole("link", { name: "Add a connection" })).toBeVisible();
  await screenshots(page, "events-empty");
  await expectAccessible(page);
  const source = await history.connection();
  await page.getByLabel("Search payloads").fill("half typed");
  await source.post();
  await expect(rowsOf(page)).toHaveCount(1);
  await expect(page.getByLabel("Search payloads")).toHaveValue("half typed");

  await page.getByRole("button", { name: "Pause" }).click();
  await expect(page.getByText("Paused")).toBeVisible();
  const polls: string[] = [];
  page.on("request", (request) => request.url().includes("/revision") && polls.push(request.url()));
  await source.post();
  await page.clock.runFor(10_000);
  expect(polls).toEqual([]);
  await expect(rowsOf(page)).toHaveCount(1);
  await page.getByRole("button", { name: "Resume" }).click();
  await expect(rowsOf(page)).toHaveCount(2);
});

test("filters and pages live in the URL, and the export follows them", async ({ page, team, history }) => {
  const [parcels, returns] = [await history.connection(), await history.connection("Returns")];
  await parcels.postMany(52);
  const wanted = await returns.post("refund.successful");
  await returns.post();

  await page.goto(`${team.path}/events?connectionId=${parcels.id}`);
  await expect(rowsOf(page)).toHaveCount(50);
  await screenshots(page, "events-full");
  await page.getByRole("link", { name: "Older" }).click();
  await expect(rowsOf(page)).toHaveCount(2);
  await page.getByLabel("Connection", { exact: true }).selectOption("Returns");
  await expect(rowsOf(page)).toHaveText([/Returns/, /Returns/]);
  await page.getByLabel("Type", { exact: true }).fill("refund*");
  await page.getByLabel("Received").selectOption("Between…");
  await page.getByLabel("From (local time)").fill("2020-01-01T09:30");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/type=refund\*&from=2020-01-01T04%3A00%3A00Z$/);
  await page.reload();
  await expect(rowsOf(page)).toHaveText([/refund\.successful/]);
  await expect(page.getByLabel("From (local time)")).toHaveValue("2020-01-01T09:30");

  await page.getByRole("button", { name: "Export" }).click();
  const download = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "CSV" }).click();
  expect(csvRecords(await readFile(await (await download).path(), "utf8"))).toMatchObject([{ id: wanted }]);

  await page.goto(`${team.path}/events?from=2020-01-01 10:00+0100&type=refund*`);
  await expect(page.getByLabel("From (local time)")).toHaveValue("2020-01-01T14:30");
  await screenshots(page, "events-between");
  await page.getByLabel("Received").selectOption("Yesterday");
  await expect(page.getByText("No events match")).toBeVisible();
  await page.getByLabel("Received").selectOption("Last hour");
  await expect(page).toHaveURL(/type=refund\*&period=1h$/);
  await expect(rowsOf(page).locator("time").last()).toHaveAttribute("title", /^\S+ \S+ UTC\+5:30\n\S+ \S+ UTC\n/);

  await page.goto(`${team.path}/events?from=yesterday&q=kept`);
  await expect(page.getByRole("main").getByRole("alert")).toContainText("from must be a date");
  await expect(page.getByLabel("Search payloads")).toHaveValue("kept");
  await screenshots(page, "events-bad-filter");
});

test("selected dead letters are resent, and the same events' successful deliveries are not", async ({
  page,
  team,
  history,
}) => {
  const source = await history.connection();
  const broken = await history.receiving({ connectionId: source.id }, 500);
  const healthy = await history.receiving({ connectionId: source.id, name: "Warehouse" });
  const ids = await source.postMany(3);
  for (const id of ids) for (const target of [broken, healthy]) await history.attempted(id, target.id);
  broken.respondWith(200);

  await page.goto(`${team.path}/events`);
  await page.getByRole("link", { name: "Dead letters" }).click();
  await expect(page).toHaveURL(/status=failed/);
  for (const id of ids.slice(1)) await page.getByLabel(`Select ${id}`).check();
  await screenshots(page, "events-selected");
  await page.getByRole("button", { name: "Resend 2 deliveries" }).click();
  await expect(rowsOf(page)).toHaveCount(1);
  expect(broken.eventIds().slice(3).sort()).toEqual(ids.slice(1));
  expect(healthy.eventIds()).toHaveLength(3);
});

test("a replay shows its count first, then its progress, and can be cancelled", async ({ page, team, history }) => {
  const source = await history.connection();
  const ids = await source.postMany(6);
  await source.post("batch.updated");
  const archive = await history.receiving({ name: "Archive", status: "paused" });
  await history.receiving({ name: "Mistake", status: "paused" });
  await page.goto(`${team.path}/replays`);
  await expect(page.getByText("No replays yet")).toBeVisible();
  await screenshots(page, "replays-empty");
  async function replayTo(name: string) {
    await page.goto(`${team.path}/events?type=batch.created`);
    await page.getByRole("button", { name: "Replay…" }).click();
    await page.getByLabel("Send to").selectOption(name);
    await expect(page.getByText("0 events match")).toBeVisible();
    await page.getByLabel("Only events that match a route").uncheck();
    await expect(page.getByText("6 events match")).toBeVisible();
    await screenshots(page, "replay-dialog");
    await expectAccessible(page);
    await page.getByRole("button", { name: "Replay 6 events" }).click();
    const row = page.getByRole("listitem").filter({ hasText: `To ${name}` });
    await expect(row).toContainText("0 of 6 sent, 6 waiting");
    return row;
  }

  await page.goto(`${team.path}/events?from=2020-01-01T00:00Z`);
  await page.getByRole("button", { name: "Replay…" }).click();
  await page.getByLabel("Send to").selectOption("Archive");
  await expect(page.getByRole("dialog")).toContainText("Events since 2020-01-01 05:30, before");

  const mistake = await replayTo("Mistake");
  await mistake.getByRole("button", { name: "Cancel" }).click();
  await page.getByRole("button", { name: "Stop the replay" }).click();
  await expect(mistake).toContainText("Cancelled");

  const row = await replayTo("Archive");
  await screenshots(page, "replays");
  await expectAccessible(page);
  await history.api.patch(`/destinations/${archive.id}`, { status: "active" });
  await expect(row).toContainText(/Finished.*6 of 6 sent/);
  expect(archive.eventIds().sort()).toEqual(ids);
});
