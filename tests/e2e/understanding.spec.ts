import { apiClient, request, SECRET, send } from "../support/client";
import { e2eHub } from "../support/e2e-hub";
import { expect, expectAccessible, screenshots, test } from "./fixtures";

/** Three connections: one whose destination is down, one whose transform throws, and one with a wrong secret. */
async function threeIncidents(api) {
  const down = await api.pipe({
    connection: { name: "Shop" },
    destination: { name: "Warehouse", retrySchedule: [3600] },
  });
  const throwing = await api.pipe({
    connection: { name: "Parcels" },
    destination: { name: "Billing", retrySchedule: [] },
    route: { transform: "function transform(event) { return event.body.order.id; }" },
  });
  const wrong = await api.pipe({ connection: { name: "Payments" }, destination: { name: "Ledger" } });
  await api.post("/routes", {
    connectionId: down.connection.id,
    destinationId: wrong.destination.id,
    eventTypes: ["paid"],
  });
  await api.delivery((await send(down.connection)).json.id, "succeeded");
  await api.delivery((await send(wrong.connection)).json.id, "succeeded");
  down.sink.respond = (_, response) => void response.writeHead(503).end("Down for maintenance");
  for (let sent = 0; sent < 3; sent++) await api.delivery((await send(down.connection)).json.id, "retrying");
  await api.delivery((await send(throwing.connection)).json.id, "failed");
  await send(wrong.connection, {}, { secret: "another" });
  await request(down.connection.url, { body: "junk" });
  return { down, throwing, wrong };
}

async function look(page, name: string) {
  await expectAccessible(page);
  await screenshots(page, name);
}

test("failures are grouped by cause, and every page gives the same health", async ({ page, team }) => {
  const { down, throwing, wrong } = await threeIncidents(apiClient(e2eHub().origin, team.apiKey));
  const failures = page.getByRole("list", { name: "Failures by cause" });
  await expect(failures).toContainText("Warehouse: 503 Service Unavailable, 3 deliveries since");
  await expect(page.getByRole("img", { name: "Outgoing. Delivered: 2, Failed attempts: 4." })).toBeVisible();
  await expect(page.getByRole("row", { name: "Billing" })).toContainText("Failing");
  await look(page, "overview-incidents");
  await page.getByRole("link", { name: "See 1 other cause" }).click();
  await expect(failures).toContainText("Shop: No signature, 1 request");
  await look(page, "failures");
  await failures.getByRole("link", { name: "Fix the transform" }).click();
  await expect(page).toHaveURL(new RegExp(`routes/${throwing.route.id}\\?eventId=`));

  await page.goto(`${team.path}/map`);
  await expect(page.getByRole("link", { name: "Shop to Warehouse" })).toContainText("1 delivered, 3 failed attempts");
  await expect(page.getByRole("list", { name: "Destinations" })).toContainText("Billing Failing");
  await look(page, "map");

  await page.goto(`${team.path}/destinations`);
  await look(page, "destinations-health");
  await page.getByRole("link", { name: "Failing 2" }).click();
  await expect(page.getByRole("link", { name: "Ledger" })).toBeHidden();
  await page.getByRole("link", { name: "Billing" }).click();
  await expect(page.getByText("The transform from Parcels to Billing keeps failing")).toBeVisible();
  await expect(page.getByRole("main").locator("header")).toContainText("Failing");

  await page.goto(`${team.path}/destinations/${down.destination.id}`);
  await expect(failures).toContainText("Down for maintenance");
  await expect(page.getByRole("img", { name: "Outgoing. Delivered: 1, Failed attempts: 3." })).toBeVisible();
  await look(page, "destination-failing");

  await page.goto(`${team.path}/connections/${wrong.connection.id}/activity`);
  await expect(page.getByRole("main").locator("header")).toContainText("Has rejections");
  await page.getByRole("link", { name: "7 days" }).click();
  await expect(page).toHaveURL(/range=7d/);
  await expect(page.getByRole("img", { name: "Incoming. Received: 1, Rejected: 1" })).toBeVisible();
  await look(page, "connection-activity");
});

test("junk gets no banner, and a wrong secret's banner can be acknowledged", async ({ page, team }) => {
  const connection = await apiClient(e2eHub().origin, team.apiKey).connection("github", {
    name: "Shop",
    secret: SECRET,
  });
  const banner = page.getByText("Requests to Shop were rejected");
  await request(connection.url, { body: "junk" });
  await page.goto(`${team.path}/shipments`);
  await expect(page.getByRole("heading", { name: "Shipments" })).toBeVisible();
  await expect(banner).toBeHidden();

  await send(connection, {}, { secret: "another" });
  await page.reload();
  await expect(banner).toBeVisible();
  await page.getByRole("button", { name: "Acknowledge" }).click();
  await expect(banner).toBeHidden();

  await page.getByRole("link", { name: "Overview" }).click();
  const problem = page.getByRole("listitem").filter({ has: banner });
  await expect(problem).toContainText("Acknowledged");
  await problem.getByRole("button", { name: "Undo" }).click();
  await expect(problem.getByRole("button", { name: "Acknowledge" })).toBeVisible();
});

test("among 300 connections, the list and the map put trouble first and find one by name", async ({ page, team }) => {
  const api = apiClient(e2eHub().origin, team.apiKey);
  await page.goto("about:blank");
  const { down } = await threeIncidents(api);
  const connectionIds = [];
  for (let number = 101; number <= 397; number++) {
    connectionIds.push((await api.connection("github", { name: `Store ${number}`, secret: SECRET })).id);
  }
  await api.post("/routes/batch", { connectionIds: connectionIds.slice(0, 40), destinationId: down.destination.id });

  await page.goto(`${team.path}/connections`);
  const first = page.getByRole("table", { name: "Connections" }).getByRole("row").nth(1);
  await expect(first).toContainText("Payments");
  await expect(page.getByText("Page 1 of 6, 300 in all")).toBeVisible();
  await screenshots(page, "connections-300");
  await page.getByRole("link", { name: "Received, 24 h" }).click();
  await expect(first).toContainText("Shop");
  await page.getByLabel("Name or provider").fill("125 store");
  await page.getByRole("button", { name: "Filter" }).click();
  await expect(first).toContainText("Store 125");
  await expect(page).toHaveURL(/sort=traffic/);
  await look(page, "connections-found");

  await page.goto(`${team.path}/map`);
  const routes = page.getByRole("list", { name: "Routes" }).getByRole("listitem");
  await expect(routes.first()).toContainText("Parcels to Billing");
  await screenshots(page, "map-300");
  await page.getByLabel("Connection or destination").fill("ledger");
  await page.getByRole("button", { name: "Filter" }).click();
  await expect(routes).toHaveCount(2);
  await page.goto(team.path);
  await screenshots(page, "overview-300");
});
