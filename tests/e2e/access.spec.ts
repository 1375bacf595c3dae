import { Client } from "undici";
import { MIB } from "@/lib/base/limits";
import { expect, expectAccessible, screenshots, signIn, test } from "./fixtures";

test("sessions are listed and ended, and a junk cookie keeps nobody from signing in", async ({
  page,
  team,
  signedOutPage,
  baseURL,
}) => {
  const others = [await signedOutPage(), await signedOutPage()];
  for (const [index, other] of others.entries()) {
    await other
      .context()
      .addCookies([{ name: "authjs.callback-url", value: ["junk", "%E0%A4%A"][index], url: baseURL }]);
    await other.goto("/sign-in");
    await signIn(other, team.email);
    await other.waitForURL(team.path);
  }
  const headers = { cookie: "authjs.callback-url=junk" };
  expect((await fetch(`${baseURL}/api/auth/session?callbackUrl=junk`, { headers })).status).toBe(200);
  const signedIn = async () => {
    const responses = await Promise.all(others.map((other) => other.request.get(`${team.path}/revision`)));
    return responses.filter((response) => response.ok()).length;
  };

  await page.goto("/account");
  const rows = page.getByRole("table", { name: "Sessions" }).locator("tbody tr");
  await expect(rows).toHaveText(Array(3).fill(/Chrom.* on /));
  await expect(rows.filter({ hasText: "This browser" })).toHaveCount(1);
  await rows.getByRole("button", { name: "End" }).first().click();
  await expect(rows).toHaveCount(2);
  expect(await signedIn()).toBe(1);
  await page.getByRole("button", { name: "End all other sessions" }).click();
  await expect(rows).toHaveText([/This browser/]);
  expect(await signedIn()).toBe(0);
});

test("an admin makes a limited key and leaves, and the owner ends what they made", async ({
  page,
  team,
  memberAs,
  request,
}) => {
  const orders = await team.api("POST", "/connections", { name: "Orders", provider: "github" });
  const payroll = await team.api("POST", "/connections", { name: "Payroll", provider: "github" });
  const { page: theirs, email } = await memberAs("admin");
  await theirs.goto(`${team.path}/settings/keys`);
  await theirs.getByLabel("Name").fill("Laptop key");
  await theirs.getByLabel("Access").selectOption("Full");
  await theirs.getByLabel("Expires").selectOption("30");
  await theirs.getByLabel("Limit it to some connections").check();
  await theirs.getByRole("button", { name: "Create key" }).click();
  await expect(theirs.getByText("must name at least one connection")).toBeVisible();
  await theirs.getByLabel("Orders").check();
  await screenshots(theirs, "limited-key");
  await theirs.getByRole("button", { name: "Create key" }).click();
  const headers = { authorization: `Bearer ${await theirs.getByLabel("API key", { exact: true }).inputValue()}` };
  await expect(theirs.getByRole("row", { name: /Laptop key/ })).toContainText(/Expires.*Only Orders/);
  const status = async (route: string) => (await request.get(`/api/v1${route}`, { headers })).status();
  expect([await status(`/connections/${payroll.id}`), await status("/overview")]).toEqual([404, 403]);
  for (const name of ["Their listener", "Shared listener"]) {
    const data = { name, connectionId: orders.id, secret: `whsec_${"A".repeat(43)}=` };
    await request.post("/api/v1/listeners", { headers, data });
  }
  await theirs.goto(`${team.path}/settings`);
  await theirs.getByRole("button", { name: "Leave team" }).click();
  await theirs.getByRole("dialog").getByRole("button", { name: "Leave team" }).click();
  await theirs.waitForURL("/account");
  expect(await status("/events")).toBe(200);

  await page.reload();
  await page.getByRole("link", { name: "Review them" }).click();
  await expect(page.getByRole("heading", { name: `${email} left the team` })).toBeVisible();
  await page.getByLabel("Shared listener").uncheck();
  await expectAccessible(page);
  await screenshots(page, "departure");
  await page.getByRole("button", { name: "End the ticked" }).click();
  await expect(page.getByText("The review is saved.")).toBeVisible();
  expect(await status("/events")).toBe(401);
  expect((await team.api("GET", "/destinations")).data).toMatchObject([{ name: "Shared listener" }]);
});

test("no page gives a viewer a URL that is a credential", async ({ team, memberAs }) => {
  const connection = await team.api("POST", "/connections", { name: "Open", provider: "custom", unsigned: true });
  const url = "http://127.0.0.1:9/secret-path?key=secret-query";
  const destination = await team.api("POST", "/destinations", { name: "Hook", url, connectionId: connection.id });
  const event = await (await fetch(connection.url, { method: "POST", body: "{}" })).json();
  await expect.poll(async () => (await team.api("GET", "/deliveries")).data[0].attemptCount).toBeGreaterThan(0);
  const { page } = await memberAs("viewer");
  const ofConnection = ["", "/scheme", "/secrets", "/settings"].map((tab) => `/connections/${connection.id}${tab}`);
  const ofDestination = ["", "/edit"].map((tab) => `/destinations/${destination.id}${tab}`);
  for (const path of [
    "",
    "/alerts",
    "/connections",
    "/destinations",
    "/routes",
    "/routes/new",
    `/events/${event.id}`,
    ...ofConnection,
    ...ofDestination,
  ]) {
    const response = await page.request.get(team.path + path);
    expect(response.status(), path).toBe(200);
    expect(await response.text(), path).not.toMatch(
      new RegExp(`secret-(path|query)|${connection.url.split("/").at(-1)}`),
    );
  }
  await page.goto(`${team.path}/connections/${connection.id}`);
  await expect(page.getByText("so viewers do not see it")).toBeVisible();
});

test("an oversized API body is refused, and the client's next call gets its response", async ({ team, baseURL }) => {
  const client = new Client(baseURL, { headersTimeout: 30_000 });
  async function call(method: string, body?: Buffer, key = team.apiKey) {
    const response = await client.request({
      path: "/api/v1/connections",
      method,
      body,
      headers: { authorization: `Bearer ${key}` },
    });
    await response.body.dump();
    return response.statusCode;
  }
  const large = Buffer.alloc(3 * MIB, " ");
  expect([await call("POST", large), await call("GET")]).toEqual([400, 200]);
  expect([await call("POST", large, "unknown"), await call("GET")]).toEqual([401, 200]);
  await client.close();
});
