import { hash } from "node:crypto";
import { expect, test } from "vitest";
import { upgradeShipments } from "@/lib/derive/shipments/upgrade";
import { derived } from "@/tests/support/derived";
import { useHub } from "@/tests/support/hub";
import { from4Nortes, fromGlobe, hoursAgo } from "@/tests/support/parcels";

const t = useHub();

const digest = (text, length) => hash("sha256", text).slice(0, length);

/** The id that the first release gave a tracking number, which differs with its spelling. */
const firstId = (teamId, reference) =>
  `shp_${digest(`${teamId} ${reference.toLowerCase()}`, 16)}${digest(`null ${reference}`, 10)}`;

/** Rewrites a team's shipments as the first release stored them. */
const downgrade = (teamId, spellings) =>
  t.hub.sql.begin(async (tx) => {
    await tx`delete from shipments where team_id = ${teamId}`;
    await tx`update shipment_entries set version = 1, history = null,
      lane = case when lane = 'link' then lane when lane like 'vendor%' then 'vendor' else 'arrival' end
      where team_id = ${teamId}`;
    for (const reference of spellings) {
      const id = firstId(teamId, reference);
      await tx`update shipment_entries set shipment_id = ${id} where team_id = ${teamId} and reference = ${reference}`;
      await tx`update shipment_entries set linked_id = ${id}
        where team_id = ${teamId} and lane = 'link' and detail ->> 'trackingNumber' = ${reference}`;
      await tx`insert into shipments values (${id}, ${teamId}, ${reference}, null, 'pending', 1)`;
    }
  });

test("shipments of an earlier version are merged and derived again, and their old ids still open", async () => {
  const team = await t.team();
  const [carrier, shop] = [await team.connection("4nortes"), await team.connection("globe")];
  const spellings = ["AB12CD", "ab 12 cd", "AB-12-CD"];
  await fromGlobe(shop, "shipping_label.created", hoursAgo(9), { orderId: 7, trackingNumber: spellings[2] });
  await fromGlobe(shop, "delivery_status.updated", hoursAgo(8), { orderId: 7, status: "picked_up" });
  // Together they are more than one step reads.
  const notes = "n".repeat(1_100_000);
  const timeline = [{ state: "out_for_delivery", timestamp: hoursAgo(2) }];

  await from4Nortes(carrier, spellings[0], "in_transit", hoursAgo(3), { notes });
  await from4Nortes(carrier, spellings[1], "delivered", hoursAgo(1), { notes, timeline });
  await derived(t.hub);
  const expected = await team.list("/shipments?search=12cd");
  expect(expected).toMatchObject([{ reference: "AB12CD", status: "delivered", timeline: { length: 5 } }]);

  await downgrade(team.id, spellings);
  while (await upgradeShipments(t.hub));

  expect(await team.list("/shipments")).toEqual(expected);
  expect(await team.list("/shipments?search=12cd")).toEqual(expected);
  const oldIds = spellings.map((reference) => firstId(team.id, reference));
  expect(new Set(oldIds).size).toBe(3);
  for (const id of oldIds) expect(await team.get(`/shipments/${id}`)).toMatchObject(expected[0]);
  expect((await (await t.team()).raw("GET", `/shipments/${oldIds[1]}`)).status).toBe(404);

  for (const { id } of await team.list("/events")) await team.delete(`/events/${id}`);
  expect(await t.hub.sql`select from shipment_aliases`).toHaveLength(0);
});
