import { apiClient, send } from "../support/client";
import { e2eHub } from "../support/e2e-hub";
import { expect, test } from "./fixtures";

test("an admin chooses what happens when storage is full, and sees what follows", async ({ page, team }) => {
  const api = apiClient(e2eHub().origin, team.apiKey);
  await e2eHub().cli("admin", "set-quota", "--team", team.teamId, "--mb", "1");
  const connection = await api.connection();
  for (const letter of "abc") await send(connection, letter.repeat(450_000));
  await expect.poll(async () => (await api.get("/storage")).pruned.finished).toBe(1);
  await page.goto(`${team.path}/settings`);
  await expect(page.getByText("Removed so far to make room: 1 delivered or unrouted event.")).toBeVisible();

  await page.getByLabel("Refuse new events").check();
  await page.getByRole("button", { name: "Apply" }).click();
  await expect(page.getByText("At 100%, new events are refused.")).toBeVisible();
  expect(await api.get("/storage")).toMatchObject({ whenFull: "refuse" });
});
