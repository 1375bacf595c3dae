import { SECRET } from "../support/client";
import { expect, expectAccessible, screenshots, test } from "./fixtures";

test("a route gets an order key and a delay in the editor", async ({ page, team }) => {
  const connection = await team.api("POST", "/connections", { name: "Repos", provider: "github", secret: SECRET });
  await team.api("POST", "/destinations", {
    name: "Deployer",
    url: "http://127.0.0.1/unused",
    connectionId: connection.id,
  });
  const [route] = (await team.api("GET", "/routes")).data;
  await page.goto(`${team.path}/routes/${route.id}`);
  await page.getByLabel("Keep in order by").fill("repository.id");
  await page.getByLabel("Delay in seconds").fill("30");
  await page.getByRole("button", { name: "Save changes" }).click();
  await expect(page.getByText("The route is saved.")).toBeVisible();
  await expectAccessible(page);
  await screenshots(page, "route-pacing");
  expect(await team.api("GET", `/routes/${route.id}`)).toMatchObject({ orderKey: "repository.id", delaySeconds: 30 });
});
