import { MAX_BODY_BYTES } from "@/lib/base/limits";
import { fromEasyPost, hmac, post } from "../support/vendors";
import { expect, expectAccessible, screenshots, test } from "./fixtures";

const button = (scope, name) => scope.getByRole("button", { name, exact: true });

async function confirm(page, opener, label) {
  await button(page, opener).last().click();
  await button(page.getByRole("dialog"), label).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}

test("a secret releases held requests, and a rotation shows which secret is in use", async ({ page, team }) => {
  const { id, url } = await team.api("POST", "/connections", { name: "Parcels", provider: "easypost" });
  await page.goto(`${team.path}/connections/${id}`);
  await page.getByRole("form", { name: "Secret" }).getByRole("textbox").fill("old");
  await post(url, fromEasyPost("old"));
  await expect(page.getByText("1 held request")).toBeVisible();
  await screenshots(page, "connection-held");
  await button(page, "Save secret").click();
  await expect(page.getByText("1 held request")).toBeHidden();
  expect((await team.api("GET", "/events")).data).toHaveLength(1);

  await page.getByRole("link", { name: "Manage secrets" }).click();
  await button(page, "Generate one").click();
  await button(page, "Save secret").click();
  const generated = await page.getByLabel("Generated secret").inputValue();
  expect((await post(url, fromEasyPost("old"))).status).toBe(200);
  await expect(async () => {
    await page.reload();
    await expect(page.getByRole("row", { name: /Expiring/ })).toContainText("Still in use", { timeout: 500 });
  }).toPass();
  expect(await page.content()).not.toContain(generated);

  await confirm(page, "Expire now", "Expire the secret");
  expect((await post(url, fromEasyPost("old"))).status).toBe(401);
  expect((await post(url, fromEasyPost(generated))).status).toBe(200);
});

test("an open Set-up page shows that the connection has started to refuse requests", async ({ page, team }) => {
  const { id, url } = await team.api("POST", "/connections", { name: "Parcels", provider: "easypost", secret: "s" });
  await page.goto(`${team.path}/connections/${id}`);
  await expect(page.getByText("No event from the vendor yet")).toBeVisible();
  expect((await post(url, { headers: {}, body: Buffer.alloc(MAX_BODY_BYTES + 1) })).status).toBe(413);
  await expect(page.getByRole("main").getByText("Refusing", { exact: true })).toBeVisible();
});

test("credentials, unsigned mode, the address list and the URL are changed in the pages", async ({ page, team }) => {
  const { id, url } = await team.api("POST", "/connections", { name: "Customs", provider: "duty-pro", secret: "s" });
  const current = () => team.api("GET", `/connections/${id}`);
  await page.goto(`${team.path}/connections/${id}/secrets`);
  await page.getByText("Require a token").click();
  await page.getByLabel("Token name").fill("x-key");
  await page.getByLabel("Token value").fill("t0k");
  await button(page.getByRole("form", { name: "Token" }), "Save").click();
  await expect(page.getByText("Required in a header")).toBeVisible();
  await confirm(page, "Turn verification off", "Accept unsigned requests");
  const request = { headers: {}, body: "{}" };
  expect([(await post(url, request)).status, (await post(url, request, { "x-key": "t0k" })).status]).toEqual([
    401, 200,
  ]);

  await page.getByRole("navigation", { name: "This connection" }).getByRole("link", { name: "Settings" }).click();
  const addresses = page.getByLabel("Allowed addresses");
  await addresses.fill("203.0.113.0/24\nnowhere");
  await button(page, "Save settings").click();
  await expect(page.getByRole("form", { name: "Settings" }).getByRole("alert")).toContainText(
    "“nowhere” must be an address",
  );
  await expect(addresses).toHaveValue("203.0.113.0/24\nnowhere");
  await expectAccessible(page);
  await screenshots(page, "connection-settings");
  for (const list of [["203.0.113.0/24", "198.51.100.7"], []]) {
    await addresses.fill(list.join("\n"));
    await button(page, "Save settings").click();
    await expect.poll(async () => (await current()).allowedAddresses).toEqual(list);
    await expect(button(page, "Save settings")).toBeEnabled();
  }
  await page.getByLabel("Name of reference").fill("ref");
  await button(page, "Save options").click();
  await expect.poll(async () => (await current()).options.referenceField).toBe("ref");

  await confirm(page, "Regenerate URL", "Replace the URL");
  expect((await post(url, request)).status).toBe(404);
  await confirm(page, "Delete connection", "Delete");
  await expect(page.getByText("No connections yet")).toBeVisible();
});

test("a custom scheme is tried on a paste, then corrected using a rejection", async ({ page, team }) => {
  const body = '{"type":"order.paid"}';
  await page.goto(`${team.path}/connections/new?provider=custom`);
  await page.getByLabel("Headers").fill(`X-Sig: v1=${hmac("s", body)}`);
  await page.getByLabel("Body", { exact: true }).fill(body);
  await page.getByLabel("Secret to try").fill("s");
  await page.keyboard.press("Enter");
  await expect(page.getByText("The request has no x-signature header.")).toBeVisible();
  await page.getByLabel("Signature header").fill("X-Sig");
  await page.getByLabel("Prefix").fill("v1=");
  await button(page, "Try the scheme").click();
  await expect(page.getByText("Its type is order.paid.")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "connection-custom");
  await button(page, "Create connection").click();

  const url = await page.getByLabel("Connection URL").inputValue();
  await page.getByRole("form", { name: "Secret" }).getByRole("textbox").fill("s");
  await button(page, "Save secret").click();
  await expect(page.getByText("every request is verified")).toBeVisible();
  expect((await post(url, { body, headers: { "x-sig": `v1=${hmac("s", body, "base64")}` } })).status).toBe(401);

  await page.getByRole("link", { name: "Scheme" }).click();
  await button(page, "Try the scheme").click();
  await expect(page.getByText("It does not verify")).toBeVisible();
  await page.getByLabel("Encoding").selectOption("base64");
  await button(page, "Try the scheme").click();
  await expect(page.getByText("It verifies", { exact: true })).toBeVisible();
  await screenshots(page, "connection-scheme");
  await button(page, "Save scheme").click();
  await expect(page.getByText("The scheme is saved.")).toBeVisible();
  await button(page, "Recover").click();
  await expect(page.getByText("Recovered 1 request.")).toBeVisible();
});

test("an unknown sender's scheme is worked out from its first request", async ({ page, team }) => {
  const { id, url } = await team.api("POST", "/connections", { name: "Unknown", provider: "custom" });
  const body = '{"event_id":"e1","event":"parcel.scanned"}';
  const time = Math.floor(Date.now() / 1000);
  await post(url, { body, headers: { "x-parcel-sig": `ts=${time};s=${hmac("s3cret", `${time}:${body}`, "base64")}` } });
  await page.goto(`${team.path}/connections/${id}/scheme`);
  await page.getByLabel("The sender's secret").fill("mistyped");
  await button(page, "Work it out").click();
  await expect(page.getByText("Check the secret first.")).toBeVisible();
  await page.getByLabel("The sender's secret").fill("s3cret");
  await button(page, "Work it out").click();
  await expect(page.getByText("parcel.scanned, from the body's event")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "connection-discovery");
  await button(page, "Save it and recover what is waiting").click();
  await expect(page.getByText("1 waiting request passed verification.")).toBeVisible();
  await expect(page.getByRole("textbox", { name: "Signed text" })).toHaveValue("{timestamp}:{body}");
  expect((await team.api("GET", "/events")).data).toMatchObject([{ type: "parcel.scanned" }]);
});

test("a viewer sees a connection and its rejections, with nothing to press", async ({ team, memberAs }) => {
  const { id, url } = await team.api("POST", "/connections", { name: "Own", provider: "custom", secret: "s" });
  await post(url, fromEasyPost("wrong"));
  const { page } = await memberAs("viewer");
  for (const path of ["", "/scheme", "/secrets", "/settings"]) {
    await page.goto(`${team.path}/connections/${id}${path}`);
    await expect(page.getByText("1 request was rejected")).toBeVisible();
    await expect(page.getByRole("main").getByRole("button").filter({ hasNotText: "Copy" })).toHaveCount(0);
  }
});

test("rejections are recovered from a rejection's page, and deleted from the list", async ({ page, team }) => {
  const { id, url } = await team.api("POST", "/connections", { name: "Parcels", provider: "easypost", secret: "typo" });
  for (const secret of ["right", "forged", "forged"]) await post(url, fromEasyPost(secret));
  await team.api("PATCH", `/connections/${id}`, { secret: "right" });
  await page.goto(`${team.path}/rejections`);
  await page.getByRole("link", { name: "Ready to recover" }).click();
  await expect(page.getByRole("heading", { name: "Rejected request" })).toBeVisible();
  await button(page, "Verify again and recover").click();
  await expect(page.getByRole("link", { name: "tracker.updated" })).toBeVisible();

  await page.goto(`${team.path}/rejections?connectionId=${id}`);
  await screenshots(page, "rejections-of-one");
  await page.getByRole("link", { name: "The secret is probably wrong" }).first().click();
  await confirm(page, "Delete", "Delete");
  await expect(page.getByRole("list", { name: "By connection" })).toContainText("1 rejection");
  await confirm(page, "Delete all", "Delete");
  await expect(page.getByText("No rejections")).toBeVisible();
  await screenshots(page, "rejections-empty");
});
