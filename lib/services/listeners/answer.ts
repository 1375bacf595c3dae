import { z } from "zod";
import { HOUR } from "@/lib/base/clock";
import { invalid } from "@/lib/base/errors";
import { KIB } from "@/lib/base/limits";
import { openReceipt, recordListenerResponse } from "@/lib/delivery/listener";
import { whole } from "../connections/input";
import { idInput } from "../input";
import { service } from "../service";
import { findListener } from "./find";

const text = (max: number) => z.string().max(max, `must have at most ${max} characters`);

export const answerDelivery = service({
  role: "member",
  input: z.strictObject({
    id: idInput,
    receipt: text(192 * KIB),
    durationMs: whole(0, HOUR),
    statusCode: whole(200, 999).optional().describe("Of the local answer. Give this or `error`."),
    headers: z.record(text(64 * KIB), text(64 * KIB)).default({}),
    body: text(16 * KIB)
      .default("")
      .describe("Its start."),
    error: text(KIB).optional().describe("Why no answer came."),
  }),
  async run({ db, hub }, { id, receipt: sealed, durationMs, statusCode, headers, body, error }) {
    await findListener(db, id);
    const receipt = openReceipt(hub, id, sealed);
    if (!receipt) throw invalid("receipt", "receipt must be that of one of this listener's deliveries.");
    if ((statusCode === undefined) === (error === undefined)) {
      throw invalid("statusCode", "Give either statusCode or error.");
    }
    const answer = statusCode ? { statusCode, headers, body: Buffer.from(body), truncated: false } : { error: error! };
    await recordListenerResponse(hub, receipt, answer, durationMs);
  },
});
