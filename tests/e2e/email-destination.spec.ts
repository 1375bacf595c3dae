import { SECRET } from "../support/client";
import { startHubProcess, type HubProcess } from "../support/process";
import { startSmtp } from "../support/smtp";
import { sendTracker } from "../support/tracker";
import { expect, expectAccessible, PASSWORD, screenshots, test } from "./fixtures";

let hub: HubProcess;
let smtp: Awaited<ReturnType<typeof startSmtp>>;

test.beforeAll(async () => {
  smtp = await startSmtp();
  hub = await startHubProcess({ env: { SMTP_URL: smtp.url } });
});

test.afterAll(() => Promise.all([hub?.close(), smtp.close()]));

test("someone with no account confirms an address, which then gets the waiting deliveries", async ({
  page,
  signedOutPage,
}) => {
  const [team, to] = [await hub.createTeam({ name: "Dispatch" }), "warehouse@example.com"];
  const connection = await team.api("POST", "/connections", { name: "Parcels", provider: "easypost", secret: SECRET });
  await page.goto(team.link);
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Set password" }).click();
  await page.waitForURL(`**/t/${team.teamId}`);

  await page.goto(`${hub.origin}/t/${team.teamId}/destinations/new?type=email&connectionId=${connection.id}`);
  await page.getByLabel("Name", { exact: true }).fill("Warehouse");
  await page.getByLabel("Address").fill(to);
  await page.getByRole("button", { name: "Create destination" }).click();
  await page.getByRole("button", { name: "Send the link again" }).click();
  await expect(page.getByText("A new link is on its way.")).toBeVisible();
  await sendTracker(connection, "0034", "delivered");
  await screenshots(page, "destination-unconfirmed");

  const reader = await signedOutPage();
  const open = async (nth) => reader.goto(/http\S+/.exec((await smtp.mailTo(to, nth)).text)[0]);
  await open(1);
  await expect(reader.getByText("This link no longer works")).toBeVisible();
  await open(2);
  await expect(reader.getByText(`The team Dispatch wants Hookyard to email its events to ${to}.`)).toBeVisible();
  await expectAccessible(reader);
  await screenshots(reader, "confirm-address");
  expect(smtp.messages).toHaveLength(2);
  await reader.getByRole("button", { name: "Confirm" }).click();
  await expect(reader.getByText("The address is confirmed")).toBeVisible();
  expect((await smtp.mailTo(to, 3)).subject).toBe("DHL 0034: delivered");
  await expect(page.getByText("This address is not confirmed yet")).toBeHidden();
});
