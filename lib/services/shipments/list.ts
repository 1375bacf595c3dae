import { z } from "zod";
import { BAD_CURSOR, limitInput, pageOf } from "../paging";
import { service } from "../service";
import { shipmentFilter, shipmentReader } from "./filter";
import { withTimelines } from "./timelines";

const CURSOR = /^(-?\d{1,16})\.(shp_[0-9a-f]{26})$/;

export const listShipments = service({
  role: "viewer",
  input: shipmentFilter.extend({ limit: limitInput, cursor: z.string().regex(CURSOR, BAD_CURSOR).optional() }),
  async run(context, { limit, cursor, ...filter }) {
    const [, time, id] = CURSOR.exec(cursor ?? "") ?? [];
    const read = await shipmentReader(context, filter);
    const rows = await read(limit + 1, id === undefined ? undefined : { latestMs: Number(time), id });
    const { data, nextCursor } = pageOf(rows, limit, (row) => `${row.latestMs}.${row.id}`);
    return { data: await withTimelines(context, data), nextCursor };
  },
});
