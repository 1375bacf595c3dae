import { expect, test } from "./fixtures";

test("pages and the API carry the security headers, with a new nonce for every page", async ({ request }) => {
  const paths = ["/", "/sign-in", "/no-such-page", "/api/v1/events"];
  const responseHeaders = await Promise.all(paths.map(async (path) => (await request.get(path)).headers()));
  for (const headers of responseHeaders) {
    expect(headers).toMatchObject({ "x-content-type-options": "nosniff", "referrer-policy": "same-origin" });
    expect(headers["content-security-policy"]).toContain("frame-ancestors 'none'");
  }
  const nonces = responseHeaders
    .slice(0, 3)
    .map((headers) => /'nonce-(.+?)'/.exec(headers["content-security-policy"])[1]);
  expect(new Set(nonces).size).toBe(3);
});

test("markup that got into a page runs no script", async ({ page, problems }) => {
  await page.goto("/sign-in");
  await page.evaluate(() => document.body.insertAdjacentHTML("beforeend", `<img src="data:," onerror="ran = true">`));
  await expect.poll(() => problems.splice(0)).toEqual([expect.stringContaining("Content Security Policy")]);
  expect(await page.evaluate(() => "ran" in window)).toBe(false);
});

test("sign-in returns only to a page of this hub", async ({ page, team, baseURL }) => {
  const response = await page.request.get("/sign-in?next=//other.invalid", { maxRedirects: 0 });
  expect(response.headers().location).toBe("/t");
  await page.goto("/sign-in");
  await expect(page).toHaveURL(baseURL + team.path);
});
