import type { Page } from "@playwright/test";
import { freePort } from "@/lib/base/free-port";
import { startOpenIdProvider } from "../support/openid-provider";
import { startHubProcess, type HubProcess } from "../support/process";
import { startSmtp } from "../support/smtp";
import { totp } from "../support/totp";
import { click, expect, expectAccessible, newEmail, PASSWORD, screenshots, signIn, test } from "./fixtures";

// A hub with open sign-up, real mail and a real OpenID provider.

let hub: HubProcess;
let smtp: Awaited<ReturnType<typeof startSmtp>>;
let provider: Awaited<ReturnType<typeof startOpenIdProvider>>;

test.beforeAll(async () => {
  const port = await freePort();
  [smtp, provider] = await Promise.all([startSmtp(), startOpenIdProvider(`http://127.0.0.1:${port}`)]);
  hub = await startHubProcess({ env: { PORT: String(port), SMTP_URL: smtp.url, ...provider.env } });
});

test.afterAll(() => Promise.all([hub?.close(), smtp.close(), provider.close()]));

const NEW_PASSWORD = "another long password";
const A_TEAM = "**/t/team_*";
const linkTo = async (email: string, nth = 1) => /http\S+/.exec((await smtp.mailTo(email, nth)).text)[0];

async function signUp(page: Page) {
  const email = newEmail();
  await page.goto(`${hub.origin}/sign-up`);
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(PASSWORD);
  await click(page, "Create account");
  await page.waitForURL(A_TEAM);
  await smtp.mailTo(email);
  return { email, teamUrl: page.url() };
}

async function openResetLink(page: Page, email: string) {
  await page.goto(`${hub.origin}/reset-password`);
  await page.getByLabel("Email").fill(email);
  await click(page, "Send the link");
  await page.goto(await linkTo(email, 2));
  await page.getByLabel("Password").fill(NEW_PASSWORD);
}

async function singleSignOn(page: Page, email: string) {
  await page.getByRole("link", { name: "Continue with single sign-on" }).click();
  await page.locator("[name=login]").fill(email);
  await page.locator("[name=password]").fill("any");
  await click(page, "Sign-in");
  await click(page, "Continue");
}

test("a newcomer confirms their address, and the link alone does not", async ({ page, signedOutPage }) => {
  const { email } = await signUp(page);
  await expect(page.getByText("Confirm your address")).toBeVisible();
  await click(page, "Mail me the link");
  const link = await linkTo(email, 2);
  const elsewhere = await signedOutPage();
  await elsewhere.goto(link);
  await elsewhere.getByText("I do not know its password").click();
  await expectAccessible(elsewhere);
  await screenshots(elsewhere, "confirm-account");
  await elsewhere.getByRole("link", { name: "Sign in to confirm" }).click();
  await signIn(elsewhere, email);
  await click(elsewhere, "Confirm address");
  await expect(elsewhere.getByText("Confirmed", { exact: true })).toBeVisible();

  await page.reload();
  await expect(page.getByText("Confirm your address")).toBeHidden();
  await page.goto(await linkTo(email));
  await expect(page.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
});

test("a squatter does not get the operator's team, and loses the address", async ({ page, signedOutPage }) => {
  const squatter = await signedOutPage();
  const { email, teamUrl } = await signUp(squatter);
  const team = await hub.createTeam({ email });
  expect((await squatter.goto(`${hub.origin}/t/${team.teamId}`)).status()).toBe(404);

  await openResetLink(page, email);
  await click(page, "Set password");
  await expect(page.getByText("Say whether you created this account.")).toBeVisible();
  await page.getByLabel("No, someone else did").check();
  await click(page, "Set password");
  await expect(page.getByText("You are in no team")).toBeVisible();
  await page.goto(team.link);
  await click(page, "Join the team");
  await page.waitForURL(`**/t/${team.teamId}`);
  expect((await page.goto(teamUrl)).status()).toBe(404);

  await squatter.goto(teamUrl);
  await signIn(squatter, email);
  await expect(squatter.getByText("The address or the password is wrong.")).toBeVisible();
});

test("a second factor is asked for after a password and after a reset, and a team can require it", async ({
  page,
  signedOutPage,
}) => {
  const { email, teamUrl } = await signUp(page);
  await page.goto(`${teamUrl}/settings/members`);
  await click(page, "Require it");
  await expect(page.getByText("Set up your own second factor first")).toBeVisible();
  await page.goto(`${hub.origin}/account`);
  await page.getByLabel("Your password").fill(PASSWORD);
  await click(page, "Set up");
  const secret = await page.getByRole("textbox", { name: "Setup key" }).inputValue();
  await expectAccessible(page);
  await screenshots(page, "second-factor");
  const firstCode = totp(secret);
  await page.getByLabel("Code", { exact: true }).fill(firstCode);
  await click(page, "Turn on");
  const recoveryCodes = (await page.getByRole("group", { name: "Recovery codes" }).innerText()).trim().split("\n");
  expect(recoveryCodes).toHaveLength(10);
  await page.goto(`${teamUrl}/settings/members`);
  await click(page, "Require it");
  await expect(page.getByRole("heading", { name: "A second factor is required" })).toBeVisible();

  const other = await signedOutPage();
  async function enter(code: string) {
    await other.getByLabel("Code").fill(code);
    await click(other, "Continue");
  }
  await other.goto(teamUrl);
  await signIn(other, email);
  await enter("not a code");
  await expect(other.getByText("This code is wrong.")).toBeVisible();
  expect((await other.request.get(`${teamUrl}/events/export`)).status()).toBe(401);
  await screenshots(other, "enter-code");
  const code = totp(secret, Date.now() + 30_000);
  await enter(code);
  await other.waitForURL(teamUrl);

  await openResetLink(other, email);
  await other.getByLabel("Yes, it is mine").check();
  await click(other, "Set password");
  await enter(code);
  await expect(other.getByText(/This code (has been used|is wrong)/)).toBeVisible();
  await enter(recoveryCodes[0]);
  await other.waitForURL(teamUrl);

  expect((await hub.cli("admin", "clear-second-factor", "--email", email)).code).toBe(0);
  await other.reload();
  await signIn(other, email, NEW_PASSWORD);
  await expect(other.getByText(/team requires a second factor/)).toBeVisible();
  expect((await other.request.get(`${teamUrl}/events/export`)).status()).toBe(403);
});

test("single sign-on lets in a verified address, and can be the only way in", async ({ page, signedOutPage }) => {
  const refused = await signedOutPage();
  await refused.goto(`${hub.origin}/sign-in`);
  await singleSignOn(refused, newEmail("unverified"));
  await expect(refused.getByText("has not verified your address")).toBeVisible();
  const newcomer = await signedOutPage();
  await newcomer.goto(`${hub.origin}/sign-in?next=/account`);
  await singleSignOn(newcomer, newEmail());
  await expect(newcomer.getByText("Signs in with single sign-on")).toBeVisible();

  const { email, teamUrl } = await signUp(page);
  await hub.stop();
  await hub.start({ AUTH_OIDC_ONLY: "true" });
  await newcomer.reload();
  await expect(newcomer.getByText("Signs in with single sign-on")).toBeVisible();
  await expect(newcomer.getByLabel("New password")).toBeHidden();
  for (const url of [teamUrl, `${hub.origin}/sign-up`, `${hub.origin}/reset-password`]) {
    await page.goto(url);
    await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
    await expect(page.getByLabel("Password")).toBeHidden();
  }
  const { csrfToken } = await (await page.request.get(`${hub.origin}/api/auth/csrf`)).json();
  const form = { csrfToken, email, password: PASSWORD };
  const direct = await page.request.post(`${hub.origin}/api/auth/callback/credentials`, { form, maxRedirects: 0 });
  expect(direct.headers().location).toContain("code=forbidden");

  // The account from before never confirmed its address, so its owner is asked once whether it is theirs.
  await singleSignOn(page, email);
  await page.getByLabel("Yes, it is mine").check();
  await click(page, "Take the address");
  await page.getByRole("link", { name: "Continue with single sign-on" }).click();
  await page.waitForURL(teamUrl);
});
