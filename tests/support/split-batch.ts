import { createConnection } from "@/lib/services/connections/create";
import type { TeamContext } from "@/lib/services/context";
import { listDuplicates } from "@/lib/services/duplicates/read";

/** Makes an event that was split from a batch and has one kept duplicate. */
export async function splitEventWithDuplicate(context: TeamContext, name = "Letters") {
  const { url } = await createConnection(context, { name, provider: "stannp", unsigned: true, splitBatches: true });
  async function post(retries: number) {
    const body = JSON.stringify({ event: "campaign_status", retries, campaigns: [{ id: 1 }, { id: 2 }] });
    return (await fetch(url, { method: "POST", body })).json();
  }
  const { id } = await post(0);
  await post(1);
  const { data } = await listDuplicates(context, { id });
  return { id, duplicateId: data[0].id };
}
