import { createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { request, SECRET, useHub } from "@/tests/support/hub";

const t = useHub();

test("a vendor's retries of a rejected request are recovered as one event, even after a newer event with the same key", async () => {
  const team = await t.team();
  const connection = await team.connection("duty-pro", { secret: "mistyped" });
  function post(held: boolean) {
    const body = `{"canceled": false, "held": ${held}, "held_on_error": false, "reference": "A"}`;
    const signature = createHmac("sha256", SECRET).update(body).digest("hex");
    return request(connection.url, { headers: { "x-dutypro-signature": signature }, body });
  }
  for (let tries = 0; tries < 3; tries++) expect((await post(true)).status).toBe(401);
  await team.patch(`/connections/${connection.id}`, { secret: SECRET });
  const { id } = (await post(false)).json;
  await team.post(`/connections/${connection.id}/recover`);
  expect((await team.list("/events")).map(({ duplicateCount }) => duplicateCount)).toEqual([0, 2]);
  expect((await post(false)).json).toEqual({ id, duplicate: true });
});
