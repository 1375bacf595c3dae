import { certificateFor } from "../support/certificate";
import { startDestination } from "../support/destination";
import { click, expect, expectAccessible, screenshots, test } from "./fixtures";

const field = (page, label) => page.getByLabel(label, { exact: true });

async function create(page, team, type, fields) {
  await page.goto(`${team.path}/destinations/new?type=${type}`);
  for (const [label, value] of Object.entries({ Name: "Orders", ...fields })) {
    await page.getByRole("textbox", { name: new RegExp(`^${label}`) }).fill(value);
  }
}

async function saveAndOpen(page) {
  await click(page, "Create destination");
  await page.getByRole("link", { name: "Open the destination" }).click();
  await expect(page.getByRole("button", { name: "Send a test ping" })).toBeVisible();
}

test("an HTTP destination gets OAuth, a method and a client certificate", async ({ page, team }) => {
  const issuer = await startDestination((_call, res) => void res.end('{"access_token":"made-up-token"}'));
  const sink = await startDestination(
    (call, res) => void res.end(`${res.req.method} with ${call.headers.authorization}`),
  );
  await create(page, team, "http", { URL: sink.url });
  await page.getByText("Authentication and headers").click();
  await field(page, "Authentication").selectOption("oauth2");
  await field(page, "Token URL").fill(issuer.url);
  await field(page, "Client ID").fill("hub");
  await field(page, "Client secret").fill("made-up-secret");
  await page.getByText("Method and path").click();
  await field(page, "Method").selectOption("PUT");
  await saveAndOpen(page);
  await click(page, "Send a test ping");
  await expect(page.getByText("PUT with Bearer ••••••")).toBeVisible();

  const { cert, key } = certificateFor("hub.example.com");
  await page.getByRole("link", { name: "Edit" }).click();
  await field(page, "URL").fill(sink.url.replace("http", "https"));
  await field(page, "Client certificate").selectOption("new");
  await field(page, "Certificate").fill(cert);
  await field(page, "Private key").fill(certificateFor("other").key);
  await click(page, "Save changes");
  await expect(field(page, "Private key")).toHaveAttribute("aria-invalid", "true");
  await expectAccessible(page);
  await screenshots(page, "destination-certificate");
  await field(page, "Private key").fill(key);
  await click(page, "Save changes");
  await expect(page.getByText("CN=hub.example.com, valid until")).toBeVisible();
  await expect(page.getByText("OAuth 2", { exact: true })).toBeVisible();
  expect(await (await page.request.get(page.url())).text()).not.toMatch(/made-up|PRIVATE KEY/);
});

test("a queue, a store and a broker are set up and pinged", async ({ page, team }) => {
  const { origin } = new URL((await startDestination(() => 500)).url);
  const key = { "Access key ID": "hub", "Secret access key": "made-up-secret" };
  for (const [type, fields, words] of [
    ["sqs", { "Queue URL": `${origin}/1/orders`, ...key }, "not as SQS does"],
    ["s3", { Bucket: "events", Endpoint: origin, ...key }, "not as an S3 store does"],
    ["rabbitmq", { "Broker URL": origin.replace("http://", "amqp://hub:made-up@") }, "speaks AMQP"],
  ]) {
    await create(page, team, type, fields);
    if (type === "s3") await screenshots(page, "destination-s3");
    await saveAndOpen(page);
    await click(page, "Send a test ping");
    await expect(page.getByText(words)).toBeVisible();
  }
});

test("a pull destination shows its calls, and is pinged through its consumer", async ({ page, team }) => {
  await create(page, team, "pull", {});
  await saveAndOpen(page);
  await expect(page.getByText("No consumer has fetched yet")).toBeVisible();
  const path = `/destinations/${page.url().split("/").at(-1)}`;
  await click(page, "Send a test ping");
  const { deliveries } = await team.api("POST", `${path}/pull`, { waitSeconds: 8 });
  await team.api("POST", `${path}/ack`, { receipts: [deliveries[0].receipt] });
  await expect(page.getByText("The ping was accepted")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "destination-pull");
});
