import { Webhook } from "standardwebhooks";
import { startDestination } from "../support/destination";
import { fromEasyPost, post, trackerUpdate } from "../support/vendors";
import { expect, expectAccessible, newEmail, PASSWORD, screenshots, signIn, test } from "./fixtures";

test("a newcomer signs up, connects a vendor, and sees an event verified, forwarded and resent", async ({ page }) => {
  const sink = await startDestination((_, res) => void res.writeHead(200).end("thank you"));
  const main = page.getByRole("navigation", { name: "Main" });
  const button = (name: string) => page.getByRole("button", { name, exact: true });
  const email = newEmail();

  await test.step("sign up, out and in", async () => {
    await page.goto("/sign-up");
    await page.getByLabel("Email").fill(email);
    await page.getByLabel("Password").fill(PASSWORD);
    await button("Create account").click();
    await button(`${email}: account menu`).click();
    await page.getByRole("menuitem", { name: "Sign out" }).click();
    await expect(main).toBeHidden();
    await page.goto("/sign-in");
    await signIn(page, email);
    await expect(main).toBeVisible();
  });

  const url = await test.step("pick a provider, copy the URL and enter the secret", async () => {
    await main.getByRole("link", { name: "Connections" }).click();
    await expect(page.getByText("No connections yet")).toBeVisible();
    await page.getByRole("link", { name: "Add a connection" }).click();
    await expect(page.getByRole("link", { name: /^ARTA/ })).toBeVisible();
    await expectAccessible(page);
    await screenshots(page, "provider-picker");
    await page.getByLabel("Search providers").fill("easy post");
    await expect(page.getByRole("link", { name: /^ARTA/ })).toBeHidden();
    await page.getByRole("link", { name: /^EasyPost/ }).click();
    await expect(button("Create connection")).toBeVisible();
    await screenshots(page, "connection-name");
    await button("Create connection").click();

    await expect(page.getByText("Where it goes:")).toBeVisible();
    await expect(page.getByText("A vendor cannot reach this URL")).toBeVisible();
    await expectAccessible(page);
    await screenshots(page, "connection-new");
    await page.getByLabel("Event type").selectOption("tracker.created");
    await button("Send a test event").click();
    await expect(page.getByRole("link", { name: "Test inbox" }).first()).toBeVisible();
    await page.goBack();
    const secret = page.getByRole("form", { name: "Secret" });
    await button("Save secret").click();
    await expect(secret.getByRole("alert")).toContainText("must not be empty");
    await secret.getByRole("textbox").fill("  the vendor's secret ");
    await button("Save secret").click();
    await expect(page.getByText("every request is verified")).toBeVisible();
    return page.getByLabel("Connection URL").inputValue();
  });

  const webhook = await test.step("add a destination", async () => {
    await page.getByRole("link", { name: "Add a destination" }).click();
    await page.getByLabel("Name", { exact: true }).fill("Warehouse app");
    await page.getByLabel("URL", { exact: true }).fill(sink.url);
    await button("Create destination").click();
    const secret = await page.getByLabel("Signing secret").inputValue();
    await expect(page.getByRole("group", { name: "Verifying in Node" })).toBeVisible();
    await page.getByRole("link", { name: "Back to the connection" }).click();
    return new Webhook(secret);
  });

  await test.step("send a test event", async () => {
    await expect(page.getByRole("checkbox", { name: "Warehouse app" })).toBeChecked();
    await page.getByLabel("Event type").selectOption("tracker.created");
    await screenshots(page, "connection-ready");
    await button("Send a test event").click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText("tracker.created");
    await expect(page.getByText("Succeeded: 200")).toBeVisible();
    const [{ body, headers }] = await sink.got(1);
    expect(headers["hookyard-test"]).toBe("true");
    expect(webhook.verify(body, headers)).toMatchObject({ description: "tracker.created" });
  });

  await test.step("find the vendor's event in the history, and resend it", async () => {
    const request = fromEasyPost("the vendor's secret", trackerUpdate({ note: "left at the door" }));
    const { json } = await post(url, request);
    await sink.got(2);
    await main.getByRole("link", { name: "Events" }).click();
    await expect(page.getByRole("row", { name: /tracker\.updated/ })).toContainText("Succeeded");
    await page.getByRole("link", { name: "tracker.updated" }).click();
    await expect(page.getByText("left at the door")).toBeVisible();
    await expect(page.getByText(request.headers["x-hmac-signature"]).last()).toBeVisible();
    await page.getByText("Attempt 1", { exact: true }).click();
    await expect(page.getByText("thank you")).toBeVisible();

    await button("Resend").click();
    await expect(page.getByText("Attempt 2", { exact: true })).toBeVisible();
    const { body, headers } = (await sink.got(3))[2];
    expect([String(body), headers["webhook-id"]]).toEqual([request.body, json.id]);
    expect(webhook.verify(body, headers)).toMatchObject({ note: "left at the door" });
  });
});

test("a wrong secret is explained, and one click recovers what it rejected", async ({ page, team }) => {
  const sink = await startDestination();
  const connection = await team.api("POST", "/connections", {
    name: "Parcels",
    provider: "easypost",
    secret: "mistyped",
  });
  const destination = await team.api("POST", "/destinations", { name: "App", type: "http", url: sink.url });
  await team.api("POST", "/routes", { connectionId: connection.id, destinationId: destination.id });
  const genuine = fromEasyPost("right", trackerUpdate({ note: "<img src=x onerror=alert(1)>" }));
  for (const request of [fromEasyPost("forged"), genuine])
    expect((await post(connection.url, request)).status).toBe(401);

  await page.goto(`${team.path}/connections`);
  await expect(page.getByText("Requests to Parcels were rejected")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "connections");
  await page.getByRole("link", { name: "See why" }).click();
  const rejections = page.getByRole("link", { name: "The secret is probably wrong" });
  await expect(rejections).toHaveCount(2);
  await expectAccessible(page);
  await screenshots(page, "rejections");
  await rejections.first().click();
  await expect(page.getByRole("group", { name: "Body" })).toHaveText(String(genuine.body));
  await expect(page.getByText("EasyPost may have stopped sending.")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "rejection");

  await page.getByRole("link", { name: "Open secrets" }).click();
  await page.getByRole("button", { name: "Recover", exact: true }).click();
  await expect(page.getByText("None of the requests passes verification yet.")).toBeVisible();
  await page.getByRole("form", { name: "Secret" }).getByRole("textbox").fill("right");
  await page.getByRole("button", { name: "Save secret" }).click();
  await expect(page.getByText("It verifies under the connection's present settings.")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "connection-secrets");
  expect(sink.calls).toEqual([]);

  await page.getByRole("button", { name: "Recover", exact: true }).click();
  await expect(page.getByText("Recovered 1 request.")).toBeVisible();
  await expect(page.getByText("1 request was rejected")).toBeVisible();
  expect(String((await sink.got(1))[0].body)).toBe(genuine.body);
  expect((await team.api("GET", "/deliveries")).data).toHaveLength(1);
});
