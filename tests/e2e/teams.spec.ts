import { expect, expectAccessible, inviteByLink, newEmail, screenshots, signIn, test } from "./fixtures";

test("an owner renames a team, makes another, switches between them and deletes both", async ({ page, team }) => {
  const name = "<b>Returns</b> & repairs";
  await page.goto(`${team.path}/settings`);
  await expect(page.getByRole("meter")).toHaveAttribute("aria-valuetext", "0 B of 20 GiB");
  await page.getByLabel("Name", { exact: true }).fill(name);
  await page.getByLabel("Retention in days").fill("0");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByText("Retention in days must be a whole number from 1 to 3650.")).toBeVisible();
  await page.getByLabel("Retention in days").fill("90");
  await page.getByRole("button", { name: "Save" }).click();
  await expect(page.getByRole("button", { name: `${name}: switch team` })).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "settings");

  async function pick(item: string) {
    await page.getByRole("button", { name: "switch team" }).click();
    await page.getByRole("menuitem", { name: item }).click();
  }
  await pick("New team");
  await page.waitForURL("/account/new-team");
  await page.getByLabel("Name").fill("Second");
  await expectAccessible(page);
  await page.getByRole("button", { name: "Create team" }).click();
  await expect(page.getByRole("button", { name: "Second: switch team" })).toBeVisible();
  await pick(name);
  await page.waitForURL(team.path);

  for (const each of [name, "Second"]) {
    await expect(page.getByRole("button", { name: `${each}: switch team` })).toBeVisible();
    await page.getByRole("navigation", { name: "Main" }).getByRole("link", { name: "Settings" }).click();
    await page.getByRole("button", { name: "Delete team" }).click();
    await page.getByLabel("Type the team's name").fill(each);
    await page.getByRole("dialog").getByRole("button", { name: "Delete team" }).click();
  }
  await expect(page.getByText("You are in no team")).toBeVisible();
  await screenshots(page, "account-without-team");
  expect((await page.goto(team.path)).status()).toBe(404);
  await expectAccessible(page);
  await screenshots(page, "not-found");
});

test("a member is invited, demoted, removed, invited back, and leaves", async ({
  page,
  team,
  memberAs,
  signedOutPage,
}) => {
  const { page: theirs, email } = await memberAs("admin");
  await theirs.goto(`${team.path}/settings/keys`);
  await theirs.getByLabel("Name").fill("Their script");
  await theirs.getByRole("button", { name: "Create key" }).click();
  await expect(theirs.getByRole("row", { name: /Their script/ })).toBeVisible();

  const guest = newEmail("guest");
  const withdrawn = await inviteByLink(page, team, guest, "viewer");
  await expectAccessible(page);
  await screenshots(page, "members");
  await page.getByRole("button", { name: "Withdraw" }).click();
  await expect(page.getByText("The invitation is withdrawn.")).toBeVisible();
  await expect(page.getByRole("table", { name: "Invitations" })).toBeHidden();
  await expect(page.getByLabel("Invitation link")).toBeHidden();

  const row = page.getByRole("row", { name: email });
  const dialog = page.getByRole("dialog");
  await row.getByRole("button", { name: "Change role" }).click();
  await dialog.getByRole("radio", { name: "Viewer" }).check();
  await expectAccessible(page);
  await screenshots(page, "change-role");
  await dialog.getByRole("button", { name: "Change role" }).click();
  await expect(row).toContainText("Viewer");

  // Their page is still open, with the form that an admin had.
  await theirs.getByLabel("Name").fill("Too late");
  await theirs.getByRole("button", { name: "Create key" }).click();
  await expect(theirs.getByText("Only an admin may do this, and you act as a viewer.")).toBeVisible();
  await theirs.goto(`${team.path}/settings/members`);
  await expect(theirs.getByRole("navigation", { name: "Settings" }).getByRole("link")).toHaveText(["Team", "Members"]);
  await expect(theirs.getByRole("main").getByRole("button")).toHaveCount(0);

  await row.getByRole("button", { name: "Remove" }).click();
  await expect(dialog.getByLabel("Revoke the 1 API key that they made")).toBeChecked();
  await dialog.getByRole("button", { name: "Remove" }).click();
  await expect(dialog).toBeHidden();
  expect((await theirs.reload()).status()).toBe(404);
  await page.getByRole("link", { name: "API keys" }).click();
  await expect(page.getByRole("table", { name: "API keys" }).locator("tbody tr")).toHaveText([/First key/]);

  const back = await signedOutPage();
  await back.goto(withdrawn);
  await expect(back.getByRole("heading", { name: "This invitation no longer works" })).toBeVisible();
  await back.goto(await inviteByLink(page, team, email, "member"));
  await expectAccessible(back);
  await screenshots(back, "invitation");
  await back.getByRole("link", { name: "Sign in to join" }).click();
  await signIn(back, email);
  await back.getByRole("button", { name: "Join the team" }).click();
  await back.waitForURL(team.path);

  for (const each of [page, back]) {
    await each.goto(`${team.path}/settings`);
    await each.getByRole("button", { name: "Leave team" }).click();
    await each.getByRole("dialog").getByRole("button", { name: "Leave team" }).click();
  }
  await expect(dialog).toContainText("must keep an owner");
  await back.waitForURL("/account");
});

test("a key is shown once, used and revoked, and the audit log records each step", async ({ page, team, request }) => {
  await team.api("POST", "/connections", { name: "<img src=x> parcels", provider: "easypost" });
  await page.goto(`${team.path}/settings/keys`);
  await page.getByLabel("Name").fill("Reports");
  await page.getByRole("button", { name: "Create key" }).click();
  const key = await page.getByLabel("API key", { exact: true }).inputValue();
  const call = async (method: string) =>
    (await request.fetch("/api/v1/connections", { method, headers: { authorization: `Bearer ${key}` } })).status();
  expect([await call("GET"), await call("POST")]).toEqual([200, 403]);
  await expectAccessible(page);
  await screenshots(page, "keys");

  await page.reload();
  expect(await page.content()).not.toContain(key);
  const row = page.getByRole("row", { name: /Reports/ });
  await expect(row).not.toContainText("Never");
  await row.getByRole("button", { name: "Revoke" }).click();
  await page.getByRole("button", { name: "Revoke key" }).click();
  await expect(page.getByText("The key is revoked.")).toBeVisible();
  expect(await call("GET")).toBe(401);

  await page.getByRole("link", { name: "Audit log" }).click();
  const entries = page.getByRole("table", { name: "Audit log" }).locator("tbody tr");
  await expect(entries).toHaveText([
    /Key revoked Reports.*owner-/,
    /Key created Reports/,
    /Connection created <img src=x> parcels.*First key/,
    /Account signed in owner-.*method: password link/,
    /Key created First key.*The operator/,
    /Team created/,
  ]);
  await expectAccessible(page);
  await screenshots(page, "audit");
  await page.getByLabel("Who").fill("operator");
  await page.getByLabel("About").selectOption("keys");
  await page.getByRole("button", { name: "Filter" }).click();
  await expect(entries).toHaveText([/Key created First key/]);
  await expect(page).toHaveURL(/actor=operator&topic=keys/);
});
