import type { Page } from "@playwright/test";
import { startIdentityProviders, type Person } from "../support/identity-providers";
import { startHubProcess, type HubProcess } from "../support/process";
import { startSmtp } from "../support/smtp";
import { expect, expectAccessible, newEmail, PASSWORD, screenshots, test } from "./fixtures";

// A hub as a company would run it: sign-up closed, with mail, GitHub and Google.

let hub: HubProcess;
let smtp: Awaited<ReturnType<typeof startSmtp>>;
let providers: Awaited<ReturnType<typeof startIdentityProviders>>;

test.beforeAll(async () => {
  [smtp, providers] = await Promise.all([startSmtp(), startIdentityProviders()]);
  hub = await startHubProcess({ env: { SIGN_UP: "closed", SMTP_URL: smtp.url, ...providers.env } });
});

test.afterAll(() => Promise.all([hub?.close(), smtp.close(), providers.close()]));

const linkTo = async (email: string) => /http\S+/.exec((await smtp.mailTo(email)).text)[0];

async function setPassword(page: Page, link: string) {
  await page.goto(link);
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Set password" }).click();
  await page.waitForURL("**/t/team_*");
}

/**
 * Returns the callback URL that the identity provider sends the browser to. The redirect to the provider is read, not
 * followed.
 */
async function consent(page: Page, provider: string, person: Person) {
  const href = await page.getByRole("link", { name: `Continue with ${provider}` }).getAttribute("href");
  return providers.consent((await page.request.get(href, { maxRedirects: 0 })).headers().location, person);
}

test("sign-up is closed, and a forgotten password is reset by mail", async ({ page }) => {
  const { email } = await hub.createTeam();
  await page.goto(`${hub.origin}/sign-up`);
  await expect(page.getByRole("heading", { name: "Sign-up is closed" })).toBeVisible();
  await page.getByRole("link", { name: "Sign in" }).click();
  await expect(page.getByRole("link", { name: "Continue with GitHub" })).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "sign-in-with-providers");

  for (const address of [newEmail(), email]) {
    await page.goto(`${hub.origin}/reset-password`);
    await page.getByLabel("Email").fill(address);
    await page.getByRole("button", { name: "Send the link" }).click();
    await expect(page.getByText("If an account has that address, a link is on its way.")).toBeVisible();
  }
  await expectAccessible(page);
  await setPassword(page, await linkTo(email));
});

for (const provider of ["GitHub", "Google"]) {
  test(`${provider} lets in an invited person with a verified address, and nobody else`, async ({
    page,
    signedOutPage,
  }) => {
    const team = await hub.createTeam();
    const person = { id: 1, email: newEmail(), verified: true };
    await setPassword(page, team.link);
    await page.goto(`${page.url()}/settings/members`);
    await page.getByLabel("Email").fill(person.email);
    await page.getByRole("button", { name: "Invite" }).click();
    await expect(page.getByText(`The invitation was mailed to ${person.email}.`)).toBeVisible();

    const visitor = await signedOutPage();
    await visitor.goto(`${hub.origin}/sign-in`);
    for (const [who, refusal] of [
      [{ ...person, verified: false }, "has not verified your address"],
      [{ ...person, email: newEmail() }, "Sign-up is closed"],
      [{ ...person, email: team.email }, "the address was never confirmed"],
    ] as const) {
      await visitor.goto(await consent(visitor, provider, who));
      await expect(visitor.getByText(refusal)).toBeVisible();
    }

    const elsewhere = await signedOutPage();
    await elsewhere.goto(await consent(visitor, provider, person));
    await expect(elsewhere.getByText("That sign-in did not work.")).toBeVisible();

    await visitor.goto(await linkTo(person.email));
    await visitor.goto(await consent(visitor, provider, person));
    await visitor.getByRole("button", { name: "Join the team" }).click();
    await visitor.waitForURL(`**/t/${team.teamId}`);
    await visitor.goto(`${hub.origin}/account`);
    await expect(visitor.getByText(`Signs in with ${provider}`)).toBeVisible();
  });
}
