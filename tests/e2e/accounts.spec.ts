import { PROVIDERS } from "@/lib/providers";
import { e2eHub } from "../support/e2e-hub";
import { expect, expectAccessible, newEmail, PASSWORD, screenshots, signIn, test } from "./fixtures";

const NEW_PASSWORD = "another long password";

test("a newcomer reads the front page, signs up, out and in", async ({ page, signedOutPage }) => {
  await page.goto("/");
  const providers = page.locator("section", { has: page.getByRole("heading", { name: "Providers" }) });
  await expect(providers.getByRole("listitem")).toHaveCount(PROVIDERS.length);
  await expectAccessible(page);
  await screenshots(page, "front");

  const email = newEmail();
  await page.getByRole("link", { name: "Create an account" }).click();
  await page.waitForURL("/sign-up");
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill("short");
  await page.getByLabel("Team name").fill("Fulfilment");
  await page.getByRole("button", { name: "Create account" }).click();
  await expect(page.getByText("Password must have at least 10 characters.")).toBeVisible();
  await expect(page.getByLabel("Email")).toHaveValue(email);
  await expectAccessible(page);
  await screenshots(page, "sign-up");
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Create account" }).click();
  await expect(page.getByRole("button", { name: "Fulfilment: switch team" })).toBeVisible();

  const wanted = `${page.url()}/settings/audit?topic=team`;
  const cookies = await page.context().cookies();
  expect(cookies.find(({ name }) => name === "hookyard.session")).toMatchObject({ httpOnly: true, sameSite: "Lax" });
  await page.getByRole("button", { name: "account menu" }).click();
  await page.getByRole("menuitem", { name: "Sign out" }).click();
  await page.waitForURL("/sign-in");
  const copy = await signedOutPage();
  await copy.context().addCookies(cookies);
  await copy.goto(wanted);
  await expect(copy).toHaveURL(/\/sign-in\?next=/);

  await page.goto(wanted);
  await signIn(page, email, "not the password");
  await expect(page.getByText("The address or the password is wrong.")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "sign-in");
  await signIn(page, email.toUpperCase());
  await page.waitForURL(wanted);
});

test("a new password signs the other browsers out", async ({ page, team, signedOutPage }) => {
  const other = await signedOutPage();
  await other.goto("/sign-in");
  await signIn(other, team.email);
  await other.waitForURL(team.path);

  await page.goto("/account");
  await expectAccessible(page);
  await screenshots(page, "account");
  await page.getByLabel("Current password").fill("a guess");
  await page.getByLabel("New password").fill(NEW_PASSWORD);
  await page.getByRole("button", { name: "Change password" }).click();
  await expect(page.getByText("This is not your password.")).toBeVisible();
  await page.getByLabel("Current password").fill(PASSWORD);
  await page.getByRole("button", { name: "Change password" }).click();
  await expect(page.getByText("Your new password is saved.")).toBeVisible();
  await page.reload();
  await expect(page).toHaveURL("/account");

  await other.reload();
  await signIn(other, team.email, NEW_PASSWORD);
  await other.waitForURL(team.path);
});

test("without mail, the operator's command gives a password link", async ({ team, signedOutPage }) => {
  const page = await signedOutPage();
  await page.goto("/reset-password");
  await expect(page.getByText("hookyard admin reset-password")).toBeVisible();
  await screenshots(page, "reset-without-mail");
  const [link] = /http[^\s"]+/.exec((await e2eHub().cli("admin", "reset-password", "--email", team.email)).stdout);
  await page.goto(link);
  await expectAccessible(page);
  await page.getByLabel("Password").fill(NEW_PASSWORD);
  await page.getByRole("button", { name: "Set password" }).click();
  await page.waitForURL(team.path);
  await page.goto(link);
  await expect(page.getByRole("heading", { name: "This link no longer works" })).toBeVisible();
});

test("the limit on sign-ins holds in the form and at next-auth's own route", async ({ team, signedOutPage }) => {
  const page = await signedOutPage();
  const { csrfToken } = await (await page.request.get("/api/auth/csrf")).json();
  async function direct(password: string) {
    const form = { csrfToken, email: team.email, password };
    return (await page.request.post("/api/auth/callback/credentials", { form, maxRedirects: 0 })).headers().location;
  }
  for (let count = 0; count < 10; count++) expect(await direct("a guess")).toContain("code=unauthenticated");
  expect(await direct(PASSWORD)).toContain("code=rate_limited");
  await page.goto("/sign-in");
  await signIn(page, team.email);
  await expect(page.getByText(/Too many tries/)).toBeVisible();
});

test("an account is deleted with its team", async ({ page, team }) => {
  await page.goto("/account");
  await page.getByRole("button", { name: "Delete account" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Type your email address").fill(team.email);
  await dialog.getByLabel("Password").fill(PASSWORD);
  await expectAccessible(page);
  await dialog.getByRole("button", { name: "Delete account" }).click();
  await page.waitForURL("/");
  await expect(team.api("GET", "/connections")).rejects.toThrow("got status 401");
  await page.getByRole("link", { name: "Sign in" }).click();
  await page.waitForURL("/sign-in");
  await signIn(page, team.email);
  await expect(page.getByText("The address or the password is wrong.")).toBeVisible();
});
