import { expect, expectAccessible, newEmail, PASSWORD, screenshots, test } from "./fixtures";

test("a visitor with no endpoint has a delivered test event within 7 clicks", async ({ page }) => {
  // The page itself counts the clicks, including those that put the cursor in a field.
  let clicks = 0;
  await page.exposeFunction("countClick", () => clicks++);
  await page.addInitScript(() => addEventListener("pointerdown", () => window.countClick(), true));

  await page.goto("/");
  await page.locator('a[href="/sign-up"]').first().click();
  await page.waitForURL("/sign-up");
  for (const [label, text] of [
    ["Email", newEmail()],
    ["Password", PASSWORD],
  ]) {
    await page.getByLabel(label).click();
    await page.keyboard.type(text);
  }
  await page.getByRole("button", { name: "Create account" }).click();
  await expect(page.getByText("See it work first")).toBeVisible();
  await screenshots(page, "start-overview");
  await page.getByRole("link", { name: "Get started" }).click();
  await expect(page.getByLabel("Search providers")).toBeVisible();
  await screenshots(page, "start-provider");
  await page.getByRole("link", { name: /^EasyPost/ }).click();
  await expect(page.getByLabel("Name of the connection")).toHaveValue("EasyPost");
  await screenshots(page, "start-send");
  await page.getByRole("button", { name: "Send a test event" }).click();
  await expect(page.getByText("Your test event was delivered")).toBeVisible();
  await expect(page.getByText("webhook-signature")).toBeVisible();
  expect(clicks).toBe(7);
  await expectAccessible(page);
  await screenshots(page, "start-delivered");

  await page.getByRole("link", { name: "Set up the connection" }).click();
  await expect(page.getByRole("checkbox", { name: "The test inbox" })).toBeChecked();
  await screenshots(page, "start-connection");
  await page.getByRole("button", { name: "Send a test event" }).click();
  await expect(page.getByRole("link", { name: "Test inbox" }).first()).toBeVisible();
  await expect(page.getByText(/^Succeeded/).first()).toBeVisible();
  await screenshots(page, "start-event");
});
