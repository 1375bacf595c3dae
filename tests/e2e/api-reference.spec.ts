import { expect, expectAccessible, screenshots, test } from "./fixtures";

test("the API reference has a page for each resource, and finds a route by keyboard", async ({ page }) => {
  const navigation = page.getByRole("navigation", { name: "API reference" });
  const search = page.getByLabel("Search the API");
  await page.goto("/docs/api");
  await screenshots(page, "api-overview");
  await navigation.getByRole("link", { name: "Replays" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Replays");
  await expectAccessible(page);
  await screenshots(page, "api-resource");

  await page.keyboard.press("/");
  await page.keyboard.type("no such thing at all");
  await expect(navigation).toContainText("No route matches.");
  await search.fill("post retrySchedule");
  await expect(navigation.getByRole("link").first()).toContainText("Has the field retrySchedule");
  await screenshots(page, "api-search");
  await search.fill("POST /connections/{id}/test");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("heading", { name: "Send a test event" })).toBeInViewport();

  await page.goto("/docs/api#postReplays");
  await expect(page.locator("#postReplays")).toBeInViewport();
  expect((await page.goto("/docs/api/nothing")).status()).toBe(404);
});

test("the API reference and its document need no account", async ({ page }) => {
  await page.goto("/docs/api/replays");
  const replay = page.locator("#postReplays");
  await expect(replay).toContainText("dryRun");
  await expect(replay).toContainText("Needs a full key");
  const document = await (await page.request.get("/api/v1/openapi.json")).json();
  expect(document).toMatchObject({ openapi: "3.1.0", servers: [{ url: new URL("/api/v1", page.url()).href }] });
});
