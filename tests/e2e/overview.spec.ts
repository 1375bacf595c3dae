import { apiClient, send } from "../support/client";
import { startDestination } from "../support/destination";
import { e2eHub } from "../support/e2e-hub";
import { expect, expectAccessible, screenshots, test } from "./fixtures";

test.use({ timezoneId: "Asia/Kolkata" });

test("the overview is a checklist until the first delivery, and then charts", async ({ page, team }) => {
  const steps = page.getByRole("list", { name: "Set-up steps" });
  await expect(steps.getByRole("link", { name: "Add a connection" })).toHaveAttribute(
    "href",
    `${team.path}/connections/new`,
  );
  await expectAccessible(page);
  await screenshots(page, "overview-empty");

  const { connection } = await apiClient(e2eHub().origin, team.apiKey).pipe();
  await expect(page.getByText("4 of 5 steps done.")).toBeVisible();
  await send(connection);
  await expect(page.getByRole("img", { name: "Outgoing. Delivered: 1, Failed attempts: 0." })).toBeVisible();
  await expect(steps).toBeHidden();

  await page.getByRole("link", { name: "7 days" }).click();
  await expect(page).toHaveURL(/range=7d/);
  await page.getByText("Show as a table").first().click();
  await expect(page.getByRole("table", { name: "Incoming" }).getByRole("row")).toHaveCount(1 + 28);
  // Steps start on the hour in UTC, which is half past in this time zone.
  await expect(page.getByRole("table", { name: "Incoming" }).getByRole("cell").first()).toHaveText(/ \d\d:30$/);
  await expectAccessible(page);

  await page.goto(`${team.path}?range=forever`);
  await expect(page.getByText("range must be one of")).toBeVisible();
});

test("what needs attention is fixed on the spot, but not by a viewer", async ({ page, team, memberAs }) => {
  const api = apiClient(e2eHub().origin, team.apiKey);
  const gone = await api.pipe({ respond: () => 410, destination: { name: "Warehouse" } });
  const broken = await api.pipe({ respond: () => 500, destination: { name: "Billing", retrySchedule: [] } });
  const waiting = (await send(gone.connection)).json.id;
  const failed = (await send(broken.connection)).json.id;
  await api.delivery(waiting, "pending", 1);
  await api.delivery(failed, "failed");

  const { page: viewer } = await memberAs("viewer");
  const seen = viewer.getByRole("list", { name: "Needs attention" });
  await expect(seen).toContainText("Warehouse is disabled");
  await expect(seen.getByRole("button")).toHaveCount(0);

  await page.goto(`${team.path}/shipments`);
  await expect(page.getByText("Warehouse is disabled")).toBeVisible();
  await page.getByRole("link", { name: "Overview" }).click();
  const attention = page.getByRole("list", { name: "Needs attention" });
  await expect(attention).toContainText("Billing has dead letters");
  await expectAccessible(page);
  await screenshots(page, "overview-attention");

  gone.sink.respond = broken.sink.respond = () => 200;
  await attention.getByRole("button", { name: "Resume" }).click();
  await api.delivery(waiting, "succeeded");
  await attention.getByRole("button", { name: "Resend all" }).click();
  await expect(page.getByRole("list", { name: "By connection" })).toHaveText(`${broken.connection.name} 1`);
  await page.getByRole("button", { name: "Resend 1 dead letter" }).click();
  await api.delivery(failed, "succeeded");
  await expect(attention).toBeHidden();
});

test("storage near its quota shows a warning above other pages", async ({ page, team }) => {
  const api = apiClient(e2eHub().origin, team.apiKey);
  await e2eHub().cli("admin", "set-quota", "--team", team.teamId, "--mb", "1");
  await send(await api.connection(), "x".repeat(900_000));
  await expect(page.getByText("Storage is 86% full")).toBeVisible();
  await page.getByRole("link", { name: "Shipments" }).click();
  await expect(page.getByRole("heading", { name: "Shipments" })).toBeVisible();
  await page.getByRole("link", { name: "Change retention" }).click();
  await expect(page).toHaveURL(`${team.path}/settings`);
});

test("a chosen destination is notified of an alert's start and end, as the page shows them", async ({ page, team }) => {
  const api = apiClient(e2eHub().origin, team.apiKey);
  await page.getByRole("link", { name: "Alerts" }).click();
  await expect(page.getByText("Choose a destination for alerts")).toBeVisible();
  await screenshots(page, "alerts-empty");

  const pager = await startDestination();
  await api.destination(pager.url, { name: "On call" });
  const { connection, destination, sink } = await api.pipe({
    respond: () => 410,
    destination: { name: "<b>Warehouse</b>" },
  });
  await page.reload();
  await page.getByRole("button", { name: "Send alerts to On call" }).click();
  await expect(page.getByText("Gets alerts")).toBeVisible();

  await send(connection);
  const title = "<b>Warehouse</b> is disabled";
  const link = page.getByRole("list", { name: "Open alerts" }).getByRole("link", { name: title });
  await expect(link).toHaveAttribute("href", `${team.path}/destinations/${destination.id}`);
  await pager.got(1);
  await expectAccessible(page);
  await screenshots(page, "alerts-open");

  sink.respond = () => 200;
  await api.patch(`/destinations/${destination.id}`, { status: "active" });
  await expect(page.getByRole("list", { name: "Ended alerts" })).toContainText("It is active again");
  expect((await pager.got(2)).map(({ body }) => JSON.parse(body.toString()).title)).toEqual([title, `Ended: ${title}`]);
  await screenshots(page, "alerts-ended");
  await page.getByRole("link", { name: "End message" }).click();
  await expect(page.getByText("Hookyard raised this alert itself.")).toBeVisible();
});
