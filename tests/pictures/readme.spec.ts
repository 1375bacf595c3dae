import { expect, test } from "@playwright/test";
import { findBrowser } from "../support/browser";
import { apiClient } from "../support/client";
import { ensureBuilt, HOOKYARD, launch, signalGroup } from "../support/process";
import { until } from "../support/until";

// `npx playwright test -c tests/pictures` takes the README's pictures from the demo. It is no part of `npm test`.

test.use({ launchOptions: await findBrowser(), viewport: { width: 1360, height: 900 } });

test("the README's pictures", async ({ page }) => {
  test.setTimeout(600_000);
  await ensureBuilt();
  const { child, printed, ended } = launch([...HOOKYARD, "demo", "--json"]);
  try {
    await until("the demo to start", () => printed.stdout.includes("\n") || child.exitCode !== null, 300);
    expect(printed.stderr).toBe("");
    const { url, signIn, apiKey } = JSON.parse(printed.stdout);
    const findOrder = async () =>
      (await apiClient(url, apiKey).list("/events?search=2003")).find(({ provider }) => provider === "shopify");
    const order = await until("the history to be searchable", findOrder, 120);

    await page.goto(signIn);
    await page.waitForURL("**/t/team_*");
    const team = page.url();
    await page.goto(`${team}?range=7d`, { waitUntil: "networkidle" });
    await page.screenshot({ path: "docs/screenshot.png" });
    await page.goto(`${team}/events/${order.id}`, { waitUntil: "networkidle" });
    await page.screenshot({ path: "docs/screenshot-event.png" });
  } finally {
    signalGroup(child, "SIGTERM");
    await ended;
  }
});
