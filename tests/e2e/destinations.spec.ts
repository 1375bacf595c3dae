import { Webhook } from "standardwebhooks";
import { SECRET, send } from "../support/client";
import { startDestination } from "../support/destination";
import { click, expect, expectAccessible, screenshots, test } from "./fixtures";

const connect = (team) => team.api("POST", "/connections", { name: "Repos", provider: "github", secret: SECRET });

test("a destination is added, shows its secret once, and keeps its credentials through an edit", async ({
  page,
  team,
}) => {
  const [sink, connection] = [await startDestination(), await connect(team)];
  await page.goto(`${team.path}/destinations`);
  await expect(page.getByText("No destinations yet")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "destinations-empty");

  await page.goto(`${team.path}/destinations/new?connectionId=${connection.id}`);
  await page.getByLabel("Name", { exact: true }).fill("Order service");
  await page.getByLabel("URL").fill("orders");
  await page.getByText("Authentication and headers").click();
  await page.getByLabel("Authentication").selectOption("bearer");
  await page.getByLabel("Token").fill("the-token");
  await click(page, "Add header");
  await page.getByLabel("Header 1 name").fill("x-api-key");
  await page.getByLabel("Header 1 value").fill("the-key");
  await click(page, "Create destination");
  await expect(page.getByText("must be a full address")).toBeVisible();
  await expect(page.getByLabel("URL")).toBeFocused();
  await expectAccessible(page);
  await screenshots(page, "destination-new");
  await page.getByLabel("URL").fill(sink.url);
  await click(page, "Create destination");

  const secret = await page.getByLabel("Signing secret").inputValue();
  const snippet = await page.getByRole("group", { name: "Verifying in Node" }).textContent();
  await expectAccessible(page);
  await screenshots(page, "destination-secret");
  await send(connection);
  const [{ headers, body }] = await sink.got(1);
  const { verify } = await import(`data:text/javascript,${encodeURIComponent(snippet)}`);
  expect([verify(secret, headers, body), verify(secret, headers, "{}")]).toEqual([true, false]);

  await page.getByRole("link", { name: "Open the destination" }).click();
  await expect(page.getByRole("table", { name: "Routes" })).toContainText("Repos");
  expect(await (await page.request.get(page.url())).text()).not.toMatch(/the-token|the-key|whsec_\w/);
  await expectAccessible(page);
  await screenshots(page, "destination");

  await page.getByRole("link", { name: "Edit" }).click();
  await page.getByLabel("Retries").selectOption("custom");
  await page.getByLabel("Delays in seconds").fill("10, soon");
  await page.getByLabel("Rate limit").fill("100");
  await click(page, "Save changes");
  await expect(page.getByLabel("Delays in seconds")).toHaveAttribute("aria-invalid", "true");
  await expectAccessible(page);
  await screenshots(page, "destination-edit");
  await page.getByLabel("Delays in seconds").fill("10, 120");
  await expect(page.getByLabel("Delays in seconds")).not.toHaveAttribute("aria-invalid");
  await click(page, "Save changes");
  await expect(page.getByText("After 10 s, 2 min")).toBeVisible();
  await expect(page.getByText("100 attempts in 1 s")).toBeVisible();

  await click(page, "Rotate secret");
  await click(page, "Rotate");
  const rotated = await page.getByLabel("New signing secret").inputValue();
  await click(page, "Send a test ping");
  await expect(page.getByText("The ping was accepted")).toBeVisible();
  const ping = sink.calls[1];
  expect(ping.headers).toMatchObject({ authorization: "Bearer the-token", "x-api-key": "the-key" });
  for (const each of [secret, rotated]) new Webhook(each).verify(ping.body, ping.headers);
});

test("a disabled destination shows the reason and its backlog, and one click enables it", async ({ page, team }) => {
  const [sink, connection] = [await startDestination(() => 410), await connect(team)];
  const { id } = await team.api("POST", "/destinations", {
    name: "Billing",
    url: sink.url,
    connectionId: connection.id,
  });
  await page.goto(`${team.path}/destinations/${id}`);
  await send(connection);
  await expect(page.getByText("This destination is disabled")).toBeVisible();
  await expect(page.getByText("It responded with 410 Gone.")).toBeVisible();
  await send(connection);
  await expect(page.getByText("2 waiting, the oldest from")).toBeVisible();
  await click(page, "Send a test ping");
  await expect(page.getByText("The response was 410")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "destination-disabled");

  await page.goto(`${team.path}/destinations`);
  await expect(page.getByRole("row", { name: /Billing.*Disabled 2/ })).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "destinations");
  await page.getByRole("link", { name: "Billing" }).click();
  sink.respond = () => 200;
  await click(page, "Enable");
  await sink.got(4);
  await expect(page.getByText("the oldest from")).toBeHidden();

  await click(page, "Pause");
  await expect(page.getByText("This destination is paused")).toBeVisible();
  await click(page, "Delete destination");
  await click(page, "Delete");
  await expect(page.getByText("No destinations yet")).toBeVisible();
});

test("each type has its own form", async ({ page, team }) => {
  await page.goto(`${team.path}/destinations/new`);
  const fields = {
    Slack: "Webhook URL",
    Telegram: "Bot token",
    Discord: "Webhook URL",
    PagerDuty: "Integration key",
    "Microsoft Teams": "Webhook URL",
  };
  for (const [type, secret] of Object.entries(fields)) {
    await page.getByRole("link", { name: type }).click();
    await expect(page.getByRole("link", { name: type })).toHaveAttribute("aria-current", "page");
    await expect(page.getByLabel(secret)).toHaveAttribute("type", "password");
  }
  await expectAccessible(page);
  await screenshots(page, "destination-new-channel");
  await page.getByRole("link", { name: "Email" }).click();
  await expect(page.getByText("This hub cannot send email")).toBeVisible();
});

test("a viewer reads and is offered no change, and a member is offered no rotation", async ({ team, memberAs }) => {
  const [sink, connection] = [await startDestination(), await connect(team)];
  const { id } = await team.api("POST", "/destinations", {
    name: "Billing",
    url: sink.url,
    connectionId: connection.id,
  });
  const { page: viewer } = await memberAs("viewer");
  await viewer.goto(`${team.path}/destinations/${id}`);
  await expect(viewer.getByRole("heading", { name: "Billing" })).toBeVisible();
  await expect(viewer.getByRole("main").getByRole("button")).toHaveCount(0);
  await viewer.getByRole("link", { name: "Repos" }).click();
  await expect(viewer.getByText("As received")).toBeVisible();
  await expect(viewer.getByRole("heading", { name: "Rules" })).toBeVisible();
  await expect(viewer.getByRole("main").getByRole("button")).toHaveCount(0);
  await viewer.goto(`${team.path}/destinations/${id}/edit`);
  await expect(viewer.getByText("Only a member can change a destination")).toBeVisible();

  const { page: member } = await memberAs("member");
  await member.goto(`${team.path}/destinations/${id}`);
  await expect(member.getByRole("button", { name: "Pause" })).toBeVisible();
  await expect(member.getByRole("button", { name: "Rotate secret" })).toHaveCount(0);
});
