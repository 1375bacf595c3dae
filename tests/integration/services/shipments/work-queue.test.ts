import { expect, test } from "vitest";
import { rebuildShipments } from "@/lib/derive/shipments/rebuild";
import { listAudit } from "@/lib/services/audit/list";
import { countShipments, listCarriers } from "@/lib/services/shipments/count";
import { derived } from "@/tests/support/derived";
import { useHub } from "@/tests/support/hub";
import { from4Nortes, fromShipTriage, hoursAgo } from "@/tests/support/parcels";

const t = useHub();

async function queue() {
  const team = await t.team();
  const triage = await team.connection("shiptriage");
  async function list(query = "") {
    await derived(t.hub);
    return team.list(`/shipments?${query}`);
  }
  const references = async (query) => (await list(query)).map(({ reference }) => reference);
  return { team, triage, list, references };
}

test("filters by carrier and by the time of the latest entry", async () => {
  const { team, triage, references } = await queue();
  await fromShipTriage(triage, "A", "2026-03-01T00:00:00Z", { carrier: "UPS" });
  await fromShipTriage(triage, "B", "2026-03-02T00:00:00Z", { carrier: "ups" });
  await fromShipTriage(triage, "C", "2026-03-03T00:00:00Z", { carrier: "DHL" });
  await from4Nortes(await team.connection("4nortes"), "A", "delivered", "2026-03-04T00:00:00Z");

  expect(await references("carrier=Ups")).toEqual(["A", "B"]);
  expect(await references("carrier=ups&status=exception")).toEqual(["B"]);
  expect(await references("from=2026-03-02&to=2026-03-04")).toEqual(["C", "B"]);
  expect((await listCarriers(team.context, {})).map((name) => name.toUpperCase())).toEqual(["DHL", "UPS"]);
  expect((await team.raw("GET", "/shipments?from=2026-03-02&to=2026-03-01")).status).toBe(400);
});

test("a handled exception leaves the queue until a later one is reported or it is reopened", async () => {
  const { team, triage, list, references } = await queue();
  await fromShipTriage(triage, "A", hoursAgo(5));
  await fromShipTriage(triage, "B", hoursAgo(6));
  const [{ id }] = await list();
  const handling = { note: "Called Ms Doe" };
  expect(await team.post(`/shipments/${id}/handle`, handling)).toMatchObject({
    status: "exception",
    handled: true,
    handling,
  });
  expect([await references("handled=false"), await references("handled=true")]).toEqual([["B"], ["A"]]);
  expect(await countShipments(team.context, {})).toMatchObject({ exception: 2, unhandled: 1 });

  await fromShipTriage(triage, "A", hoursAgo(9));
  expect(await references("handled=true")).toEqual(["A"]);
  await rebuildShipments(t.hub);
  expect(await list("handled=true")).toMatchObject([{ id, handling }]);
  await fromShipTriage(triage, "A", hoursAgo(1));
  expect(await list("handled=false")).toMatchObject([{ id, handling }, { handling: null }]);

  await team.post(`/shipments/${id}/handle`, {});
  expect(await team.post(`/shipments/${id}/reopen`, {})).toMatchObject({ handled: false });
  await fromShipTriage(triage, "A", hoursAgo(8));
  expect(await references("handled=true")).toEqual([]);

  const { data } = await listAudit(team.context, {});
  expect(data.slice(0, 3).map(({ action }) => action)).toEqual([
    "shipment.reopened",
    "shipment.handled",
    "shipment.handled",
  ]);
  expect(JSON.stringify(data)).not.toContain("Doe");
});

test("only an exception can be handled, and its note is erased with its last event", async () => {
  const { team, triage, list } = await queue();
  const eventId = await fromShipTriage(triage, "A", hoursAgo(1));
  await from4Nortes(await team.connection("4nortes"), "B", "delivered", hoursAgo(2));
  const [exception, delivered] = await list();
  expect((await team.raw("POST", `/shipments/${delivered.id}/handle`, {})).status).toBe(409);
  await team.post(`/shipments/${exception.id}/handle`, { note: "Private" });
  await team.delete(`/events/${eventId}`);
  expect(await t.hub.sql`select from shipment_handlings where team_id = ${team.id}`).toHaveLength(0);
});

test("exports what the filter selects, as text that a spreadsheet does not run", async () => {
  const { team, triage, list } = await queue();
  await fromShipTriage(triage, "=1+1", hoursAgo(1), { carrier: "GLS", description: "Gate locked" });
  await fromShipTriage(triage, "B", hoursAgo(2), { carrier: "DHL" });
  const [shipment] = await list();
  await team.post(`/shipments/${shipment.id}/handle`, { note: "@call" });

  const csv = await team.raw("GET", "/shipments/export?format=csv&carrier=gls&search=1");
  expect(csv.text.trim().split("\r\n")).toEqual([
    expect.stringMatching(/^id,reference,/),
    expect.stringMatching(/"'=1\+1",,"GLS","exception","DELIVERY_FAILED","Gate locked".*"'@call"$/),
  ]);
  const { data } = await listAudit(team.context, {});
  expect(data[0]).toMatchObject({
    action: "shipments.exported",
    detail: { filter: { carrier: "gls", searched: true } },
  });
  const lines = (await team.raw("GET", "/shipments/export")).text.trim().split("\n");
  expect(lines.map((line) => JSON.parse(line))).toEqual(await list());
});
