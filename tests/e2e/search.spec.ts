import { until } from "../support/until";
import { expect, expectAccessible, screenshots, test } from "./history-fixture";

test("the search opens by keyboard on any page, and leads to what it finds", async ({ page, team, history }) => {
  const source = await history.connection("Shop");
  const target = await history.receiving({ connectionId: source.id, name: "Warehouse" }, 503);
  const parcel = { tracking_code: "EZ2003", status: "in_transit", carrier: "UPS", note: "Order #2003 for Acme Ltd" };
  const id = await source.post("tracker.updated", parcel);
  const waiting = await history.api.post("/connections", { name: "New shop", provider: "shopify" });
  await fetch(waiting.url, { method: "POST", body: '{"order_number":2003}' });
  await history.attempted(id, target.id);
  await until("the index", async () => {
    const { events, held, shipments } = await history.api.get("/search?search=2003");
    return [events, held, shipments].every(({ data }) => data.length === 1);
  });
  const box = page.getByRole("combobox", { name: "Search everything" });
  const options = page.getByRole("listbox").getByRole("option");
  // A key that is pressed before the page's scripts have loaded does nothing.
  const openWith = (key: string) =>
    expect(async () => {
      await page.keyboard.press(key);
      await expect(box).toBeFocused({ timeout: 1000 });
    }).toPass();

  await page.goto(`${team.path}/settings`);
  await openWith("/");
  await box.fill("9999");
  await expect(page.getByText("Nothing matches")).toBeVisible();
  await box.fill("2003");
  await expect(options).toHaveText([
    /2003New shopHeld/,
    /EZ2003.*Order #2003.*FailedWarehouse503/,
    /In transit/,
    /page/,
  ]);
  await screenshots(page, "search-dialog");
  await expectAccessible(page);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(`${team.path}/events/${id}`);
  await expect(box).toHaveCount(0);

  await openWith("Control+k");
  await box.fill("new sh");
  await expect(options.first()).toHaveText("New shopShopify");
  await page.route("**/search/results?search=wareh", (route) => route.abort(), { times: 1 });
  await box.fill("wareh");
  await expect(page.getByText("press Enter to try again")).toBeVisible();
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(`${team.path}/destinations/${target.id}`);
  await expect(box).toHaveCount(0);

  await page.goBack();
  await openWith("Control+k");
  await page.keyboard.type("wareh");
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(`${team.path}/destinations/${target.id}`);

  await page.goto(`${team.path}/search?search=2003`);
  await expect(page.getByRole("heading", { level: 2 })).toHaveText(["Held requests", "Events", "Shipments"]);
  await screenshots(page, "search-page");
  await expectAccessible(page);
  await page.getByLabel("Text to find").pressSequentially("/");
  await expect(page.getByLabel("Text to find")).toHaveValue(/\//);
});

test("a row says what it is about, opens beside the list, and arrow keys move on", async ({ page, team, history }) => {
  const [source, unrouted] = [await history.connection("Shop"), await history.connection("Returns")];
  const warehouse = await history.receiving({ connectionId: source.id, name: "Warehouse" }, 503);
  const billing = await history.receiving({ connectionId: source.id, name: "Billing" });
  const ids = [await unrouted.post("refund.created", { order_number: "ORD-2001" })];
  for (const order_number of ["ORD-2002", "ORD-2003"]) {
    ids.unshift(await source.post("order.paid", { order_number }));
    for (const target of [warehouse, billing]) await history.attempted(ids[0], target.id);
  }
  const rows = page.getByRole("table", { name: "Events" }).locator("tbody tr");
  const panel = page.getByRole("complementary", { name: "Open event" });

  await page.goto(`${team.path}/events`);
  await expect(rows).toHaveText([/ORD-2003.*FailedWarehouse503SucceededBilling200/, /ORD-2002/, /Not routed/]);
  await screenshots(page, "events-rows");
  await rows.first().getByRole("link").click();
  await expect(panel).toContainText(/ORD-2003.*Warehouse responded with 503/);
  await expect(rows.last()).toBeInViewport();
  await screenshots(page, "events-beside");
  await expectAccessible(page);
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await expect(panel).toContainText(/ORD-2001.*Its connection had no route/);
  await page.keyboard.press("ArrowUp");
  await expect(page).toHaveURL(`${team.path}/events?event=${ids[1]}`);
  await page.keyboard.press("Escape");
  await expect(panel).toHaveCount(0);
  await expect(rows.nth(1).getByRole("link")).toBeFocused();

  await page.getByLabel("Response", { exact: true }).fill("5xx");
  await page.keyboard.press("Enter");
  await expect(rows).toHaveText([/ORD-2003/, /ORD-2002/]);
  await page.getByRole("button", { name: "Clear" }).click();
  await expect(rows).toHaveCount(3);
  await page.getByRole("link", { name: "Not routed" }).click();
  await expect(rows).toHaveText([/ORD-2001/]);

  await history.api.post("/routes", { connectionId: unrouted.id, destinationId: billing.id });
  await rows.getByRole("link").click();
  await expect(panel).toContainText("was added after this event arrived");
  await panel.getByRole("button", { name: "Send it now" }).click();
  await expect(panel.getByText("Succeeded: 200")).toBeVisible();

  await history.api.delete(`/events/${ids[0]}`);
  await page.goto(`${team.path}/events?event=${ids[0]}`);
  await expect(panel).toContainText("This event is not here");
  await expect(rows).toHaveCount(2);
});
