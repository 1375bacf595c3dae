import { createSignInLink } from "@/lib/services/accounts/links";
import { totp } from "../support/totp";
import { click, expect, expectAccessible, PASSWORD, screenshots, signIn, test } from "./fixtures";
import { withHub } from "./with-hub";

async function saveRecoveryCodes(page) {
  const codes = (await page.getByRole("group", { name: "Recovery codes" }).innerText()).trim().split("\n");
  await click(page, "I have saved them");
  return codes;
}

/** Turns the second factor on, and returns its recovery codes. */
async function enrol(page) {
  await page.goto("/account");
  await page.getByLabel("Your password").fill(PASSWORD);
  await click(page, "Set up");
  const secret = await page.getByRole("textbox", { name: "Setup key" }).inputValue();
  await page.getByLabel("Code", { exact: true }).fill(totp(secret));
  await click(page, "Turn on");
  return saveRecoveryCodes(page);
}

/** Submits a code, and waits until the hub has judged it. */
async function submitCode(page, form, code, button) {
  await form.getByLabel("Code", { exact: true }).fill(code);
  await Promise.all([page.waitForResponse((response) => response.request().method() === "POST"), click(form, button)]);
}

test("a sign-in link does not get round the second factor", async ({ page, team, signedOutPage }) => {
  const [code] = await enrol(page);
  const other = await signedOutPage();
  await other.goto(await withHub((hub) => createSignInLink(hub, team.email)));
  await expect(other.getByLabel("Code", { exact: true })).toBeVisible();
  expect((await other.request.get(`${team.path}/events/export`)).status()).toBe(401);
  await submitCode(other, other, code, "Continue");
  await other.waitForURL(team.path);
});

test("renewing ends the old recovery codes, and a new one turns the second factor off", async ({
  page,
  team,
  signedOutPage,
}) => {
  const old = await enrol(page);
  const dialog = page.getByRole("dialog");
  await click(page, "Renew recovery codes");
  await submitCode(page, dialog, old[0], "Renew recovery codes");
  const renewed = await saveRecoveryCodes(page);

  await click(page, "Turn off");
  await submitCode(page, dialog, old[1], "Turn off");
  await expect(dialog.getByText("This code is wrong.")).toBeVisible();
  await submitCode(page, dialog, renewed[0], "Turn off");
  await expect(page.getByRole("button", { name: "Set up" })).toBeVisible();

  const other = await signedOutPage();
  await other.goto(team.path);
  await signIn(other, team.email);
  await other.waitForURL(team.path);
});

test("after ten wrong codes, a right one is refused too", async ({ page, team, signedOutPage }) => {
  const [code] = await enrol(page);
  const other = await signedOutPage();
  await other.goto(team.path);
  await signIn(other, team.email);
  for (let count = 0; count < 10; count++) {
    await submitCode(other, other, `guess ${count}`, "Continue");
    await expect(other.getByRole("button", { name: "Continue" })).toBeEnabled();
  }
  await submitCode(other, other, code, "Continue");
  await expect(other.getByText("Too many tries.")).toBeVisible();
  expect((await other.request.get(`${team.path}/events/export`)).status()).toBe(401);
});

test("an expired key is marked, and is refused", async ({ page, team }) => {
  await withHub(
    ({ sql }) => sql`update api_keys set expires_at = now() - interval '1 day' where team_id = ${team.teamId}`,
  );
  await page.goto(`${team.path}/settings/keys`);
  await expect(page.getByRole("row", { name: /First key/ })).toContainText("Expired");
  await expect(team.api("GET", "/events")).rejects.toThrow(/401.*This API key expired/);
});

const DEPARTURES = {
  async "was given a lower role"({ row, dialog }) {
    await click(row, "Change role");
    await dialog.getByRole("radio", { name: "Viewer" }).check();
    await click(dialog, "Change role");
  },
  async "was removed"({ row, dialog }) {
    await click(row, "Remove");
    await dialog.getByLabel("Revoke the 1 API key that they made").uncheck();
    await click(dialog, "Remove");
  },
  async "deleted their account"({ page, theirs, email }) {
    await theirs.goto("/account");
    await click(theirs, "Delete account");
    const dialog = theirs.getByRole("dialog");
    await dialog.getByLabel("Type your email address").fill(email);
    await dialog.getByLabel("Password").fill(PASSWORD);
    await click(dialog, "Delete account");
    await theirs.waitForURL("/");
    await page.reload();
  },
};

for (const [whatHappened, depart] of Object.entries(DEPARTURES)) {
  test(`the owner ends the key and the route of an admin who ${whatHappened}`, async ({ page, team, memberAs }) => {
    const connection = await team.api("POST", "/connections", { name: "Orders", provider: "github" });
    const destination = await team.api("POST", "/destinations", { name: "Warehouse", url: "http://127.0.0.1:9/" });
    const { page: theirs, email } = await memberAs("admin");
    await theirs.goto(`${team.path}/settings/keys`);
    await theirs.getByLabel("Name").fill("Laptop key");
    await theirs.getByLabel("Access").selectOption("Full");
    await click(theirs, "Create key");
    const headers = { authorization: `Bearer ${await theirs.getByLabel("API key", { exact: true }).inputValue()}` };
    const data = { connectionId: connection.id, destinationId: destination.id };
    expect((await page.request.post("/api/v1/routes", { headers, data })).status()).toBe(201);

    await page.goto(`${team.path}/settings/members`);
    await depart({
      page,
      theirs,
      email,
      row: page.getByRole("row", { name: email }),
      dialog: page.getByRole("dialog"),
    });
    await expect(page.getByRole("heading", { name: `${email} ${whatHappened}` })).toBeVisible();
    await page.getByLabel("Orders to Warehouse").check();
    await expectAccessible(page);
    await screenshots(page, "departure-with-route");
    await click(page, "End the ticked, and keep the rest");
    await expect(page.getByText("The review is saved.")).toBeVisible();
    expect((await page.request.get("/api/v1/routes", { headers })).status()).toBe(401);
    expect((await team.api("GET", "/routes")).data).toEqual([]);
  });
}
