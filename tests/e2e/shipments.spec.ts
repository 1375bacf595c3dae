import { readFile } from "node:fs/promises";
import { apiClient } from "../support/client";
import { e2eHub } from "../support/e2e-hub";
import { from4Nortes, fromShipTriage, hoursAgo } from "../support/parcels";
import { until } from "../support/until";
import { expect, expectAccessible, screenshots, test } from "./fixtures";

test.use({ timezoneId: "Asia/Kolkata" });

test("an order reference leads to one timeline across providers, and on to its events", async ({ page, team }) => {
  await page.getByRole("link", { name: "Shipments" }).click();
  await expect(page.getByText("No shipments yet")).toBeVisible();
  await screenshots(page, "shipments-empty");

  const api = apiClient(e2eHub().origin, team.apiKey);
  const { connection: carrier } = await api.pipe({ provider: "4nortes", destination: { name: "Orders API" } });
  const triage = await api.connection("shiptriage");
  const delivery_proof = { recipient_name: "Reception", photos: [{ url: "https://example.com/door.jpg" }] };
  const delivered = await from4Nortes(carrier, "4N-2048", "delivered", hoursAgo(1), { delivery_proof });
  const trouble = { description: "<i>The gate was locked</i>", location: "Santiago", customerRef: "ORDER-77" };
  await fromShipTriage(triage, "4N-2048", hoursAgo(20), trouble);
  await from4Nortes(carrier, "4N-2048", "in_transit", hoursAgo(40), { estimated_delivery_date: "2031-01-02" });
  await from4Nortes(carrier, "4N-QUIET", "in_transit", hoursAgo(100));
  await fromShipTriage(triage, "00340434161094042557", hoursAgo(5), { description: "Recipient not available" });
  await until("three shipments", async () => (await api.list("/shipments")).length === 3);

  await page.reload();
  await expect(page.getByRole("table", { name: "Exceptions to handle" })).toContainText("Recipient not available");
  await expect(page.getByRole("table", { name: "Silent for over 3 days" })).toContainText("4N-QUIET");
  await expectAccessible(page);
  await screenshots(page, "shipments");

  const listed = page.getByRole("table", { name: "Shipments" }).getByRole("link");
  await page.getByRole("navigation", { name: "Statuses" }).getByRole("link", { name: "In transit" }).click();
  await expect(listed).toHaveText(["4N-QUIET"]);
  await page.getByRole("navigation", { name: "Statuses" }).getByRole("link", { name: "All" }).click();
  await expect(listed).toHaveCount(3);
  const search = page.getByRole("searchbox", { name: "Tracking or order number" });
  await search.fill("nothing");
  await search.press("Enter");
  await expect(page.getByText("No shipment found")).toBeVisible();
  await search.fill(" order-77 ");
  await search.press("Enter");
  await expect(listed).toHaveText(["4N-2048"]);
  await listed.click();

  const timeline = page.getByRole("list", { name: "Timeline" });
  await expect(timeline.locator("> li")).toHaveText([
    /Delivered.*Signed by Reception.*Orders API/,
    /Exception.*ShipTriage.*<i>The gate was locked<\/i>Santiago.*Not forwarded/,
    /In transit.*Expected Thu 2 Jan 2031/,
  ]);
  await expect(timeline.getByRole("link", { name: "Proof of delivery" })).toHaveAttribute(
    "href",
    "https://example.com/door.jpg",
  );
  await expectAccessible(page);
  await screenshots(page, "shipment");
  await timeline.getByRole("link", { name: delivered }).click();
  await expect(page).toHaveURL(`${team.path}/events/${delivered}`);
});

test("an exception is found by carrier and by the end of its number, handled with a note, and exported", async ({
  page,
  team,
}) => {
  const api = apiClient(e2eHub().origin, team.apiKey);
  const triage = await api.connection("shiptriage");
  await fromShipTriage(triage, "00340434161094042557", hoursAgo(5), { carrier: "DHL", description: "Nobody home" });
  await fromShipTriage(triage, "1Z999AA10123452557", hoursAgo(4), { carrier: "UPS", description: "Damaged" });
  await until("two shipments", async () => (await api.list("/shipments")).length === 2);

  await page.goto(`${team.path}/shipments?handled=false`);
  const form = page.getByRole("search", { name: "Shipments" });
  await form.getByRole("searchbox").fill("2557");
  await form.getByLabel("Carrier").selectOption("DHL");
  await form.getByLabel("Through").fill("2099-01-31");
  await form.getByRole("button", { name: "Search" }).click();
  const listed = page.getByRole("table", { name: "Shipments" }).getByRole("link");
  await expect(listed).toHaveText(["00340434161094042557"]);
  expect(new URL(page.url()).searchParams.get("to")).toBe("2099-01-31T18:30:00.000Z");
  await expect(form.getByLabel("Through")).toHaveValue("2099-01-31");
  await screenshots(page, "shipments-filtered");

  await page.getByRole("button", { name: "Mark as handled" }).click();
  await page.getByLabel("Note").fill("Rebooked for <b>Friday</b>");
  await page.getByRole("dialog").getByRole("button", { name: "Mark as handled" }).click();
  await expect(page.getByText("No shipment found")).toBeVisible();

  await page.getByRole("navigation", { name: "Statuses" }).getByRole("link", { name: "Exception" }).click();
  await expect(listed).toHaveCount(1);
  await page.getByRole("button", { name: "Export" }).click();
  const download = page.waitForEvent("download");
  await page.getByRole("menuitem", { name: "CSV" }).click();
  const lines = (await readFile(await (await download).path(), "utf8")).trim().split("\n");
  expect(lines).toEqual([expect.stringContaining("reference"), expect.stringContaining("Rebooked")]);

  await listed.click();
  await expect(page.getByText("Rebooked for <b>Friday</b>", { exact: true })).toBeVisible();
  await expect(page.getByRole("button", { name: "Reopen" })).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "shipment-handled");
  await page.getByRole("button", { name: "Reopen" }).click();
  await expect(page.getByRole("button", { name: "Mark as handled" })).toBeVisible();
});

test("a wrong filter is explained, and an unknown shipment is not found", async ({ page, team }) => {
  await page.goto(`${team.path}/shipments?status=lost`);
  await expect(page.getByText("status must be one of")).toBeVisible();
  expect((await page.goto(`${team.path}/shipments/shp_${"0".repeat(26)}`)).status()).toBe(404);
});
