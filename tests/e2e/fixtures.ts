import AxeBuilder from "@axe-core/playwright";
import { expect, test as base, type Locator, type Page } from "@playwright/test";
import type { Role } from "@/lib/domain/enums";
import { e2eHub } from "../support/e2e-hub";
import { newEmail, PASSWORD } from "../support/logins";

export { expect, newEmail, PASSWORD };

type Created = Awaited<ReturnType<ReturnType<typeof e2eHub>["createTeam"]>>;

/** `teamId`, `apiKey`, `email`, `api(method, route, body)`, and `path`, which is `/t/<teamId>`. */
export type Team = Created & { path: string };

export const click = (within: Page | Locator, name: string) =>
  within.getByRole("button", { name, exact: true }).click();

export async function signIn(page: Page, email: string, password = PASSWORD) {
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(password);
  await page.getByRole("button", { name: "Sign in" }).click();
}

/**
 * Invites someone on a hub without email, and returns the link that the admin copies. It leaves `page` on the Members
 * page.
 */
export async function inviteByLink(page: Page, team: Pick<Team, "path">, email: string, role: Role) {
  await page.goto(`${team.path}/settings/members`);
  const form = page.getByRole("form", { name: "Invite" });
  await form.getByLabel("Email").fill(email);
  await form.getByLabel("Role").selectOption(role);
  await form.getByRole("button", { name: "Invite" }).click();
  return page.getByLabel("Invitation link").inputValue();
}

/** Records uncaught errors, hydration failures and content security policy violations, any of which fails the test. */
function watch(page: Page, problems: string[]): Page {
  page.on("pageerror", (error) => problems.push(`${page.url()}: ${error.message}`));
  page.on("console", (message) => {
    if (/Content Security Policy/i.test(message.text())) problems.push(`${page.url()}: ${message.text()}`);
  });
  return page;
}

interface Fixtures {
  problems: string[];
  /** A new team. `page` is signed in as its owner. */
  team: Team;
  /** Opens a page in a separate browser context that is not signed in. */
  signedOutPage(): Promise<Page>;
  /** Opens a page in a separate browser context, signed in as a new member of `team`. */
  memberAs(role: Role): Promise<{ page: Page; email: string }>;
}

export const test = base.extend<Fixtures>({
  problems: [
    async ({ page }, provide) => {
      const problems: string[] = [];
      watch(page, problems);
      await provide(problems);
      expect(problems).toEqual([]);
    },
    { auto: true },
  ],

  async team({ page }, provide) {
    const team = await e2eHub().createTeam({ email: newEmail("owner") });
    const path = `/t/${team.teamId}`;
    await page.goto(team.link);
    await page.getByLabel("Password").fill(PASSWORD);
    await page.getByRole("button", { name: "Set password" }).click();
    await page.waitForURL(`**${path}`);
    await provide({ ...team, path });
  },

  async signedOutPage({ browser, baseURL, problems }, provide) {
    const opened: Page[] = [];
    await provide(async () => {
      opened.push(await (await browser.newContext({ baseURL })).newPage());
      return watch(opened.at(-1), problems);
    });
    for (const page of opened) await page.context().close();
  },

  async memberAs({ page: owner, team, signedOutPage }, provide) {
    await provide(async (role) => {
      const email = newEmail(role);
      const tab = await owner.context().newPage();
      const link = await inviteByLink(tab, team, email, role);
      await tab.close();
      const page = await signedOutPage();
      await page.goto(link);
      await page.getByLabel("Password").fill(PASSWORD);
      await page.getByRole("button", { name: "Create account and join" }).click();
      await page.waitForURL(`**${team.path}`);
      return { page, email };
    });
  },
});

/** Expects no serious or critical accessibility violation, in the light or the dark colour scheme. */
export async function expectAccessible(page: Page) {
  // After a navigation the title can arrive later than the content.
  await expect(page).toHaveTitle(/\S/);
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const serious = violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`));
    expect(serious, `${page.url()} in ${colorScheme}`).toEqual([]);
  }
}

const DESKTOP = { width: 1280, height: 800 };
const LOOKS = [
  { look: "phone", colorScheme: "light", size: { width: 390, height: 844 } },
  { look: "dark", colorScheme: "dark", size: DESKTOP },
  { look: "light", colorScheme: "light", size: DESKTOP },
] as const;

/**
 * The page must not scroll sideways, on a phone or a desktop. With SCREENSHOTS set to a folder, this also saves
 * `<name>-phone.png`, `<name>-dark.png` and `<name>-light.png` there.
 */
export async function screenshots(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  for (const { look, colorScheme, size } of LOOKS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    if (folder) await page.screenshot({ path: `${folder}/${name}-${look}.png`, fullPage: true, caret: "initial" });
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    await expect.poll(width, { message: `the width of ${name}, ${look}` }).toBeLessThanOrEqual(size.width);
  }
}
