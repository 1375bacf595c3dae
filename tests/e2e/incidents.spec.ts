import type { Page } from "@playwright/test";
import { SECRET, send } from "../support/client";
import { until } from "../support/until";
import { expect, screenshots, test as base, type Team } from "./history-fixture";

// Someone asks why order 2003 never reached the warehouse. From the overview, the cause must be on the screen within two
// clicks, and two more must start the fix. The page counts the clicks. Text is typed only where the focus already is,
// because `fill` would reach a field without the click that a person needs.

const order = (number: number) => ({ order_number: `ORD-${number}` });
const button = (page: Page, name: string | RegExp) => page.getByRole("button", { name, exact: true });
const link = (page: Page, name: string | RegExp) => page.getByRole("main").getByRole("link", { name, exact: true });
const ordersAt = (warehouse) => warehouse.bodies().map((body) => (body.result ?? body).order_number);

async function typeOver(page: Page, text: string) {
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

interface OnCall {
  /** Searches for 2003 from the overview, opens the first result, and expects the cause there. */
  findCause(kind: "events" | "duplicates" | "rejections", cause: string | RegExp): Promise<void>;
  /** Expects that at most two clicks were made since the cause was found. */
  expectFixStarted(): void;
}

async function openOverview(page: Page, team: Team) {
  await page.goto(team.path);
  // A click does nothing until React has attached itself to the button.
  const isHydrated = (element: Element) => Object.keys(element).some((key) => key.startsWith("__reactProps"));
  await expect.poll(() => button(page, "Find anything").evaluate(isHydrated)).toBe(true);
}

const test = base.extend<{ onCall: OnCall }>({
  async onCall({ page, team, history }, provide) {
    let clicks = 0;
    await page.exposeFunction("countClick", () => clicks++);
    await page.addInitScript(() => addEventListener("pointerdown", () => window["countClick"](), true));
    await provide({
      async findCause(kind, cause) {
        await until("the index", async () => (await history.api.get("/search?search=2003"))[kind].data.length > 0);
        await openOverview(page, team);
        await button(page, "Find anything").click();
        await page.keyboard.type("2003");
        await page.getByRole("option", { name: "ORD-2003" }).first().click();
        await expect(page.getByRole("dialog")).toHaveCount(0);
        await expect(page).toHaveURL(/\/(evt|rej)_/);
        await expect(page.getByRole("main").getByText(cause).first()).toBeInViewport();
        expect(clicks).toBe(2);
        clicks = 0;
      },
      expectFixStarted: () => expect([1, 2]).toContain(clicks),
    });
  },
});

test("a wrong secret", async ({ page, history, onCall }) => {
  const shop = await history.api.connection("github", { name: "Shop", secret: "a mistyped secret" });
  const warehouse = await history.receiving({ connectionId: shop.id, name: "Warehouse" });
  expect((await send(shop, order(2003))).status).toBe(401);

  await onCall.findCause("rejections", "The secret is probably wrong");
  await screenshots(page, "incident-secret");
  await page.getByRole("form", { name: "Secret" }).getByRole("textbox").click();
  await page.keyboard.insertText("mistyped again");
  await page.keyboard.press("Enter");
  await expect(page.getByText("no rejected request passes verification with it")).toBeVisible();
  await typeOver(page, SECRET);
  await button(page, "Save and recover").click();
  await expect.poll(() => ordersAt(warehouse)).toEqual(["ORD-2003"]);
  await expect(page.getByRole("table", { name: "Events" })).toContainText("ORD-2003");
  onCall.expectFixStarted();
});

test("a destination that was down", async ({ page, history, onCall }) => {
  const shop = await history.connection("Shop");
  const warehouse = await history.receiving({ connectionId: shop.id, name: "Warehouse" });
  for (const number of [2002, 2003, 2004]) {
    warehouse.respondWith(number === 2002 ? 200 : 503);
    await history.attempted(await shop.post("order.paid", order(number)), warehouse.id);
  }
  warehouse.respondWith(200);

  await onCall.findCause("events", "Warehouse responded with 503");
  await link(page, "Send what was missed…").click();
  await button(page, "Send 2 events").click();
  await expect.poll(() => ordersAt(warehouse).slice(3).sort()).toEqual(["ORD-2003", "ORD-2004"]);
  onCall.expectFixStarted();
});

test("a transform that throws", async ({ page, history, onCall }) => {
  const [shop, warehouse] = [await history.connection("Shop"), await history.receiving({ name: "Warehouse" })];
  const transform = "function transform({ body }) {\n  return body.order.result;\n}";
  await history.api.post("/routes", { connectionId: shop.id, destinationId: warehouse.id, transform });
  await history.attempted(await shop.post("order.paid", order(2003)), warehouse.id);

  await onCall.findCause("events", "The transform failed on line 2");
  await expect(page.getByRole("main").getByText("The transform failed").filter({ visible: true })).toHaveCount(1);
  await screenshots(page, "incident-transform");
  await link(page, "Fix the transform").click();
  await expect(page.locator(".cm-lintRange-error").first()).toBeVisible();
  await expect(page.getByRole("textbox", { name: "Transform" })).toBeFocused();
  await page.keyboard.press("Shift+Home");
  await page.keyboard.insertText("return body.result;");
  await button(page, "Save and retry").click();
  await expect.poll(() => warehouse.bodies()).toEqual([order(2003)]);
  onCall.expectFixStarted();
});

test("a filter that was too narrow", async ({ page, history, onCall }) => {
  const [shop, warehouse] = [await history.connection("Shop"), await history.receiving({ name: "Warehouse" })];
  const filter = [
    { path: "result.order_number", op: "starts_with", value: "ORD" },
    { path: "result.total", op: "gt", value: 100 },
  ];
  await history.api.post("/routes", { connectionId: shop.id, destinationId: warehouse.id, filter });
  await shop.post("order.paid", { ...order(2003), total: 40 });

  await onCall.findCause("events", /result\.total gt 100 does not hold/);
  await screenshots(page, "incident-filter");
  await link(page, "Edit the route").click();
  await expect(page.getByRole("group", { name: "What was received" })).toContainText("ORD-2003");
  await expect(page.getByLabel("Condition 2 value")).toBeFocused();
  await page.keyboard.type("0");
  await button(page, "Save and retry").click();
  await expect.poll(() => ordersAt(warehouse)).toEqual(["ORD-2003"]);
  onCall.expectFixStarted();
});

test("a request that was dropped as a duplicate", async ({ page, history, onCall }) => {
  const shop = await history.connection("Shop");
  const warehouse = await history.receiving({ connectionId: shop.id, name: "Warehouse" });
  // The shop gives every order the same id. Order 2003 is not among the ten newest duplicates, which a page lists.
  for (let number = 2002; number <= 2014; number++) {
    await shop.postBytes(JSON.stringify({ id: "the same", description: "order.paid", result: order(number) }));
  }

  await onCall.findCause("duplicates", "Deduplication matched these requests to this event");
  const found = page.getByRole("listitem").filter({ hasText: "The request you searched for" });
  await expect(found.getByRole("row", { name: 'result.order_number "ORD-2002" "ORD-2003"' })).toBeInViewport();
  await screenshots(page, "incident-duplicate");
  await found.getByRole("button", { name: "Release" }).click();
  await page.getByRole("dialog").getByRole("button", { name: "Release" }).click();
  await expect.poll(() => ordersAt(warehouse)).toEqual(["ORD-2002", "ORD-2003"]);
  onCall.expectFixStarted();
});
