import { SECRET, send } from "../support/client";
import { expect, expectAccessible, screenshots, test } from "./fixtures";

const TRANSFORM = `function transform({ body }, request) {
  request.headers = { "x-shop": "north", "x-api-key": "mine" };
  request.path = "/orders/" + body.order;
  return { id: body.order };
}`;

test("the preview shows where each type of destination would get an event", async ({ page, team }) => {
  const connection = await team.api("POST", "/connections", { name: "Repos", provider: "github", secret: SECRET });
  await send(connection, { order: 2003 });
  const preview = page.getByRole("list", { name: "Recent events" });
  async function openRouteTo(fields: object, rules = {}) {
    const { id: destinationId } = await team.api("POST", "/destinations", fields);
    const route = await team.api("POST", "/routes", { connectionId: connection.id, destinationId, ...rules });
    await page.goto(`${team.path}/routes/${route.id}`);
  }

  const http = { name: "Shop", url: "http://127.0.0.1/hooks", method: "PUT", headers: { "x-api-key": "made-up" } };
  await openRouteTo(http, { transform: TRANSFORM, orderKey: "order" });
  await expect(preview.getByRole("definition")).toHaveText(["PUT", "http://127.0.0.1/hooks/orders/2003"]);
  await expect(preview).toContainText("replace these of the transform: x-api-key.");
  await expect(preview).toContainText("left out: x-hub-signature-256.");
  await preview.getByText(/^\d+ headers$/).click();
  await expect(page.getByRole("group", { name: "Headers that would be sent" })).toContainText("x-shop: north");
  await expectAccessible(page);
  await screenshots(page, "route-preview-http");

  const key = { accessKeyId: "hub", secretAccessKey: "made-up" };
  await openRouteTo({
    name: "Archive",
    type: "s3",
    endpoint: "http://127.0.0.1",
    bucket: "events",
    prefix: "in",
    ...key,
  });
  await expect(preview.getByRole("definition")).toHaveText(/^in\/\d{4}\/\d\d\/\d\d\/evt_\w+\.json$/);
  await screenshots(page, "route-preview-s3");
});
