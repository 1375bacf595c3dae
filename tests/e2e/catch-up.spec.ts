import { DAY, later } from "@/lib/base/clock";
import { newId } from "@/lib/base/ids";
import { SECRET, send } from "../support/client";
import { startDestination } from "../support/destination";
import { click, expect, expectAccessible, screenshots, test } from "./fixtures";
import { withHub } from "./with-hub";

const connect = (team, name) => team.api("POST", "/connections", { name, provider: "github", secret: SECRET });
const counts = (page) => page.getByRole("list", { name: "By connection" }).getByRole("listitem");
const bodies = (calls) => calls.map(({ body }) => String(body)).sort();
const waitFor = (team, status, count) =>
  expect.poll(async () => (await team.api("GET", `/events?status=${status}`)).data.length).toBe(count);

/** Shop and Market have a route to Warehouse, which refuses orders 2 to 4 once. Billing has no route. */
async function outage(team, retrySchedule) {
  const refused = new Set([2, 3, 4]);
  const sink = await startDestination((call) => (refused.delete(JSON.parse(call.body).order) ? 500 : 200));
  const [shop, market, billing] = await Promise.all(["Shop", "Market", "Billing"].map((name) => connect(team, name)));
  const { id } = await team.api("POST", "/destinations", { name: "Warehouse", url: sink.url, retrySchedule });
  await team.api("POST", "/routes/batch", { connectionIds: [shop.id, market.id], destinationId: id });
  for (const [index, from] of [shop, shop, shop, market, billing].entries()) await send(from, { order: index + 1 });
  await waitFor(team, "succeeded", 1);
  await waitFor(team, retrySchedule.length > 0 ? "retrying" : "failed", 3);
  return { sink, path: `${team.path}/destinations/${id}` };
}

test("all that waits for a retry is counted by connection, and then retried", async ({ page, team }) => {
  const { sink, path } = await outage(team, [3600]);
  await page.goto(path);
  await click(page, "Retry all now…");
  await expect(counts(page)).toHaveText(["Shop 2", "Market 1"]);
  await screenshots(page, "destination-retry");
  expect(sink.calls).toHaveLength(4);
  await click(page, "Retry 3 deliveries");
  await expect(page.getByRole("dialog")).toBeHidden();
  await waitFor(team, "succeeded", 4);

  await page.goto(`${path}?action=retry`);
  await expect(page.getByText("0 deliveries wait for a retry")).toBeVisible();
  await expect(page.getByRole("button", { name: "Retry", exact: true })).toBeDisabled();
});

test("what was missed leaves out what arrived and what has no route, unless a replay asks", async ({ page, team }) => {
  const { sink, path } = await outage(team, []);
  await page.goto(`${team.path}/events`);
  await click(page, "Replay…");
  await expect(counts(page)).toHaveText(["Shop 2", "Market 1"]);
  await page.getByLabel("Only events that match a route").uncheck();
  await expect(counts(page)).toHaveText(["Shop 2", "Billing 1", "Market 1"]);
  await page.getByLabel("Only events that this destination has not received").uncheck();
  await expect(page.getByText("5 events match")).toBeVisible();
  await screenshots(page, "replay-everything");

  await page.goto(`${path}?action=missed`);
  await expect(counts(page)).toHaveText(["Shop 2", "Market 1"]);
  await expectAccessible(page);
  await screenshots(page, "destination-missed");
  await click(page, "Send 3 events");
  await expect(page.getByRole("list", { name: "Replays" })).toContainText(/Finished.*3 of 3 sent/);
  expect(bodies(sink.calls.slice(4))).toEqual(['{"order":2}', '{"order":3}', '{"order":4}']);
});

test("what was missed includes old events, until a shorter period is chosen", async ({ page, team }) => {
  const [sink, shop] = [await startDestination(), await connect(team, "Shop")];
  const { json: old } = await send(shop, { order: 1 });
  await send(shop, { order: 2 });
  const oldId = newId("evt", later(new Date(), -10 * DAY));
  await withHub(({ sql }) => sql`update events set id = ${oldId} where id = ${old.id}`);
  const { id } = await team.api("POST", "/destinations", { name: "Warehouse", url: sink.url, connectionId: shop.id });

  await page.goto(`${team.path}/destinations/${id}?action=missed`);
  await expect(counts(page)).toHaveText(["Shop 2"]);
  await page.getByLabel("Events that arrived").selectOption("In the last 7 days");
  await expect(counts(page)).toHaveText(["Shop 1"]);
});

test("a transform is fixed on the event that failed, and survives leaving the page", async ({ page, team }) => {
  const [sink, shop] = [await startDestination(), await connect(team, "Shop")];
  const warehouse = await team.api("POST", "/destinations", { name: "Warehouse", url: sink.url, retrySchedule: [] });
  const returning = (value) => `function transform({ body }) {\n  return ${value};\n}`;
  const pair = { connectionId: shop.id, destinationId: warehouse.id };
  const route = await team.api("POST", "/routes", { ...pair, transform: returning("body.order.id") });
  const { json: event } = await send(shop, { id: 2003 });
  await send(shop, { id: 2004 });
  await waitFor(team, "failed", 2);

  await page.goto(`${team.path}/routes/${route.id}?eventId=${event.id}`);
  const code = page.getByRole("textbox", { name: "Transform" });
  await expect(code.locator(".cm-lintRange-error").first()).toContainText("return");
  await expect(code).toHaveAccessibleDescription(/failed on line 2/);
  await expect(page.getByRole("group", { name: "What was received" })).toContainText("2003");
  await code.scrollIntoViewIfNeeded();
  await screenshots(page, "route-failing-transform");
  await code.fill(returning("{ id: }"));
  await expect(code).toHaveAccessibleDescription(/line 2: SyntaxError/);
  await code.fill(returning("body.still.wrong"));
  await click(page, "Save and retry");
  await expect(page.getByText("Nothing was saved, because the event would still not be sent.")).toBeVisible();
  expect((await team.api("GET", `/routes/${route.id}`)).transform).toBe(route.transform);

  await page.getByRole("link", { name: "View events" }).click();
  await page.waitForURL("**/events?*");
  await page.goBack();
  await expect(code).toContainText("body.still.wrong");
  await click(page, "Discard them");
  await expect(code).toContainText("body.order.id");
  await code.fill(returning("{ order: body.id }"));
  await expect(page.getByText("Not saved yet")).toBeVisible();
  await page.reload();
  await expect(page.getByText("Your unsaved changes are back")).toBeVisible();
  await expect(page.getByRole("group", { name: "What would be sent" })).toHaveText('{ "order": 2003 }');

  await click(page, "Save and retry");
  await expect(page.getByText("The event is delivered")).toBeVisible();
  expect(bodies(sink.calls)).toEqual(['{"order":2003}']);
  await expect(counts(page)).toHaveText(["Shop 1"]);
  await screenshots(page, "route-saved");
  await click(page, "Send 1 event");
  expect(bodies(await sink.got(2))).toEqual(['{"order":2003}', '{"order":2004}']);
  await page.goto(`${team.path}/routes/${route.id}`);
  await expect(code).toContainText("order: body.id");
  await expect(page.getByText("Your unsaved changes are back")).toBeHidden();
});

test("new routes offer their own past events, and the picker names what is ticked", async ({ page, team }) => {
  const sink = await startDestination();
  const [shop, market, billing] = await Promise.all(["Shop", "Market", "Billing"].map((name) => connect(team, name)));
  const others = process.env.SCREENSHOTS ? 297 : 7;
  for (let n = 1; n <= others; n++) await connect(team, `Agency ${n}`);
  for (const [index, from] of [shop, shop, market, billing].entries()) await send(from, { order: index + 1 });
  const { id } = await team.api("POST", "/destinations", { name: "Warehouse", url: sink.url });
  await team.api("POST", "/routes", { connectionId: billing.id, destinationId: id });

  await page.goto(`${team.path}/routes/new?connectionId=${shop.id}`);
  const ticked = page.getByRole("list", { name: "Ticked" }).getByRole("button");
  await expect(ticked).toHaveText([/Shop/]);
  await page.getByLabel("Find a connection").fill("agency");
  await click(page, "Tick all that match");
  await expect(ticked).toHaveCount(Math.min(others + 1, 100));
  await screenshots(page, "route-picker");
  await click(page, "Untick all");
  for (const name of ["Shop", "Market"]) {
    await page.getByLabel("Find a connection").fill(name);
    await page.getByRole("checkbox", { name }).check();
  }
  await expect(ticked).toHaveText([/Market/, /Shop/]);
  await click(page, "Create 2 routes");

  await expect(counts(page)).toHaveText(["Shop 2", "Market 1"]);
  await expectAccessible(page);
  await screenshots(page, "routes-offer");
  await click(page, "Send 3 events");
  await expect(page.getByRole("list", { name: "Replays" }).getByText("Finished")).toHaveCount(2);
  expect(bodies(sink.calls)).toEqual(['{"order":1}', '{"order":2}', '{"order":3}']);
});
