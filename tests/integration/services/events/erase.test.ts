import { describe, expect, it } from "vitest";
import { useHub } from "@/tests/support/hub";
import { teamWithHistory } from "@/tests/support/team-with-history";
import { until } from "@/tests/support/until";

const t = useHub();

/** Searches every table, so that a new table that holds copies cannot be overlooked. */
async function tablesHolding(text: string): Promise<string[]> {
  const { sql } = t.hub;
  const holding = [];
  for (const { name } of await sql`select tablename as name from pg_tables where schemaname = 'public' order by 1`) {
    const found = await sql`
      select from ${sql(name)} as r
      where strpos(lower(r::text), lower(${text})) > 0 or strpos(r::text, ${Buffer.from(text).toString("hex")}) > 0`;
    if (found.length > 0) holding.push(name);
  }
  return holding;
}

describe("erasing an event", () => {
  it("leaves its values nowhere, and its id only in the audit log", async () => {
    const { api, connection, receiving, attempted, found, ids, audited } = await teamWithHistory(t);
    const source = await connection();
    const [target, paused] = [await receiving(), await receiving({ connectionId: source.id, status: "paused" })];
    await api.post("/routes", { connectionId: source.id, destinationId: target.id, format: "unified" });
    const tracker = { tracking_code: "EZ4000000004", status: "delivered", updated_at: "2026-01-05T10:00:00Z" };
    const id = await source.post("tracker.updated", { ...tracker, signed_by: "Signer-77" }, { "x-to": "Signer-77" });
    const kept = await source.post("tracker.updated", { ...tracker, tracking_code: "EZ5000000005" });
    const delivery = await attempted(id, target.id);
    await found("Signer-77");
    await until("the shipment", async () => (await tablesHolding("EZ4000000004")).includes("shipments"));
    expect(await tablesHolding("Signer-77")).toEqual(expect.arrayContaining(["attempts", "events"]));

    expect((await api.raw("DELETE", `/events/${id}`)).status).toBe(204);

    for (const text of ["Signer-77", "EZ4000000004", delivery.id]) expect(await tablesHolding(text)).toEqual([]);
    expect(await tablesHolding(id)).toEqual(["audit_entries"]);
    expect(await audited("event.erased")).toMatchObject([{ subjectId: id }]);
    expect((await api.raw("DELETE", `/events/${id}`)).status).toBe(404);
    expect(await ids({})).toEqual([kept]);

    await api.patch(`/destinations/${paused.id}`, { status: "active" });
    await attempted(kept, paused.id);
    expect(paused.eventIds()).toEqual([kept]);
  });

  it("leaves nothing behind of an attempt that was under way", async () => {
    const { api, connection, receiving, attempted } = await teamWithHistory(t);
    const source = await connection();
    const target = await receiving({ connectionId: source.id, maxConcurrency: 1 });
    let release;
    target.respondWith(new Promise((resolve) => (release = resolve)));
    const id = await source.post();
    await until("the attempt", () => target.eventIds().length);
    const { deliveries } = await api.get(`/events/${id}`);
    await api.delete(`/events/${id}`);
    release(500);
    await attempted(await source.post(), target.id);
    expect(await tablesHolding(deliveries[0].id)).toEqual([]);
  });
});
