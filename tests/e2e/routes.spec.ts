import { startChatServer } from "../support/chat-servers";
import { SECRET, send } from "../support/client";
import { startDestination } from "../support/destination";
import { sendTracker } from "../support/tracker";
import { hmac, post } from "../support/vendors";
import { click, expect, expectAccessible, screenshots, test } from "./fixtures";

const connect = (team, name, provider) => team.api("POST", "/connections", { name, provider, secret: SECRET });

function sendFailedDelivery(connection, trackingNumber) {
  const data = { trackingNumber, carrier: "UPS", status: "DELIVERY_FAILED" };
  const body = JSON.stringify({ event: "shipment.exception", timestamp: new Date(), data });
  return post(connection.url, { headers: { "x-shiptriage-signature": hmac(SECRET, body) }, body });
}

test("exceptions from any carrier go to Slack", async ({ page, team }) => {
  const slack = await startChatServer("slack");
  const easypost = await connect(team, "Parcels", "easypost");
  const shiptriage = await connect(team, "Triage", "shiptriage");
  await connect(team, "Repos", "github");
  await sendTracker(easypost, "0032", "in_transit");
  await sendTracker(easypost, "0033", "failure");

  await page.goto(`${team.path}/destinations`);
  await page.getByRole("link", { name: "Add a destination" }).click();
  await page.getByRole("link", { name: "Slack" }).click();
  await page.getByLabel("Webhook URL").fill(slack.fields.url);
  await page.getByLabel("Name", { exact: true }).fill("#parcel-problems");
  await click(page, "Create destination");
  await page.getByRole("link", { name: "Add a route" }).click();
  await click(page, "Create route");
  await expect(page.getByText("Tick at least one connection.")).toBeVisible();
  await click(page, "Tick all that report shipments");
  await expect(page.getByText("Tick at least one connection.")).toBeHidden();
  await expect(page.getByLabel("Repos")).not.toBeChecked();
  await click(page, "Only shipment exceptions");
  await expect(page.getByText("1 of 2 recent events would be sent.")).toBeVisible();
  await expect(page.getByRole("group", { name: "What would be sent" })).toContainText("DHL 0033: delivery failed");
  await expectAccessible(page);
  await screenshots(page, "route-new-slack");
  await click(page, "Create 2 routes");
  await expect(page.getByRole("row", { name: /\$shipment.status is exception/ })).toHaveCount(2);
  await expectAccessible(page);
  await screenshots(page, "routes");

  const calm = await sendTracker(easypost, "0035", "delivered");
  await sendTracker(easypost, "0034", "failure", '"status_detail":"recipient_not_available"');
  await sendFailedDelivery(shiptriage, "1Z99");
  await expect
    .poll(() => slack.messages.map(({ text }) => text.split("\n")[0]).sort())
    .toEqual(["DHL 0034: delivery failed, recipient not available", "UPS 1Z99: delivery failed"]);
  expect(slack.refusals).toEqual([]);

  const [link] = /http:[^|]+/.exec(slack.messages.find(({ text }) => text.includes("0034")).text);
  await page.goto(link);
  await expect(page.getByRole("heading", { name: "tracker.updated" })).toBeVisible();
  await page.goto(`${team.path}/events/${calm.id}`);
  await expect(page.getByText('The condition $shipment.status eq "exception" does not hold.')).toBeVisible();
  await slack.close();
});

test("the editor tries types, conditions and a transform on real events before they are saved", async ({
  page,
  team,
}) => {
  const [sink, connection] = [await startDestination(), await connect(team, "Repos", "github")];
  await send(connection, { ref: "main", size: 3 });
  await send(connection, { ref: "draft", size: 1 });
  await send(connection, { ref: "main", size: 3 }, { type: "fork" });
  await page.goto(`${team.path}/routes/new`);
  await expect(page.getByText("There is no destination yet")).toBeVisible();
  await team.api("POST", "/destinations", { name: "Deployer", url: sink.url });
  await page.reload();
  await expect(page.getByText("3 of 3 recent events would be sent.")).toBeVisible();

  await page.getByText("Pick from GitHub").click();
  await page.getByRole("checkbox", { name: "push", exact: true }).check();
  await expect(page.getByLabel("Event types")).toHaveValue("push");
  await expect(page.getByText("2 of 3 recent events would be sent.")).toBeVisible();
  await click(page, "Add a condition");
  await page.getByLabel("Condition 1 path").fill("size");
  await page.getByLabel("Condition 1 test").selectOption("is greater than");
  await click(page, "Create route");
  await expect(page.getByLabel("Condition 1 value")).toHaveAttribute("aria-invalid", "true");
  await page.getByLabel("Condition 1 value").fill("2");
  await expect(page.getByText("1 of 3 recent events would be sent.")).toBeVisible();

  await page.getByLabel("Transform it with JavaScript").check();
  const code = page.getByLabel("Transform", { exact: true });
  await code.fill("function transform({ body }) {\n  return { deploy: body.head.ref };\n}");
  await expect(page.getByText("and 1 would fail")).toBeVisible();
  await expect(code).toHaveAccessibleDescription(/The transform failed on line 2/);
  await expectAccessible(page);
  await screenshots(page, "route-new-transform");
  await code.fill("function transform({ body }) {\n  return { deploy: body.ref };\n}");
  await expect(page.getByRole("group", { name: "What would be sent" })).toHaveText('{ "deploy": "main" }');
  await click(page, "Create route");

  await page.getByRole("link", { name: "Repos to Deployer" }).click();
  await send(connection, { ref: "v2", size: 9 });
  expect((await sink.got(1)).map(({ body }) => String(body))).toEqual(['{"deploy":"v2"}']);
  await page.getByLabel("Transform it with JavaScript").uncheck();
  await page.getByLabel("Unified").check();
  await click(page, "Save changes");
  await expect(page.getByText("The route is saved.")).toBeVisible();
  await expect(page.getByLabel("Unified")).toBeChecked();
  await screenshots(page, "route");
  expect((await team.api("GET", "/routes")).data).toMatchObject([
    { eventTypes: ["push"], filter: [{ path: "size", op: "gt", value: 2 }], format: "unified", transform: null },
  ]);

  await click(page, "Delete");
  await click(page, "Delete route");
  await expect(page.getByText("No routes yet")).toBeVisible();
});

test("the editor reads XML, suggests its paths and values, and joins conditions with or", async ({ page, team }) => {
  const connection = await connect(team, "Shop", "github");
  const sendOrder = (sku) =>
    send(connection, `<order><line><sku>A</sku></line><line><sku>${sku}</sku></line></order>`, {
      headers: { "content-type": "application/xml" },
    });
  const [first] = [await sendOrder("B"), await sendOrder("C"), await sendOrder("D")];
  await team.api("POST", "/destinations", { name: "Warehouse", url: (await startDestination()).url });
  await page.goto(`${team.path}/routes/new`);
  await expect(page.getByText("3 of 3 recent events would be sent.")).toBeVisible();
  const suggestionsOf = (label) =>
    page.getByLabel(label).evaluate((input: HTMLInputElement) => [...input.list.options].map(({ value }) => value));

  await click(page, "Add a condition");
  expect(await suggestionsOf("Condition 1 path")).toContain("order.line.*.sku");
  await page.getByLabel("Condition 1 path").fill("order.line.*.sku");
  expect((await suggestionsOf("Condition 1 value")).sort()).toEqual(["A", "B", "C", "D"]);
  await page.getByLabel("Condition 1 value").fill("B");
  await click(page, "Add a condition");
  await page.getByLabel("How condition 2 joins the one above").selectOption("or");
  await page.getByLabel("Condition 2 path").fill("order.lines.*.sku");
  await page.getByLabel("Condition 2 value").fill("C");
  await expect(page.getByText("None of the recent events has this path.")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "route-conditions");
  await page.getByLabel("Condition 2 path").fill("order.line.sku");
  await expect(page.getByText("2 of 3 recent events would be sent.")).toBeVisible();
  await click(page, "Create route");
  await expect(page.getByText("(order.line.*.sku is B or order.line.sku is C)")).toBeVisible();

  await page.goto(`${team.path}/events/${first.json.id}`);
  await expect(page.getByRole("group", { name: "Body as Fields" })).toContainText("sku");
  await screenshots(page, "event-xml");
});
