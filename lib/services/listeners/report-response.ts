import { z } from "zod";
import { HOUR } from "@/lib/base/clock";
import { invalid } from "@/lib/base/errors";
import { KIB } from "@/lib/base/limits";
import { openReceipt, recordListenerResponse } from "@/lib/delivery/listener";
import { idInput, integerBetween } from "../input";
import { service } from "../service";
import { findListener } from "./find";

const text = (max: number) => z.string().max(max, `must have at most ${max} characters`);

/** Records the local server's response to a delivery that `hookyard listen` forwarded, as an attempt. */
export const reportResponse = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({
    id: idInput,
    receipt: text(192 * KIB),
    durationMs: integerBetween(0, HOUR),
    statusCode: integerBetween(200, 999)
      .optional()
      .describe("The status code of the local server's response. Give this or `error`."),
    headers: z.record(text(64 * KIB), text(64 * KIB)).default({}),
    body: text(16 * KIB)
      .default("")
      .describe("The start of the response body."),
    error: text(KIB).optional().describe("Why the local server gave no response."),
  }),
  async run({ db, hub }, { id, receipt: sealedReceipt, durationMs, statusCode, headers, body, error }) {
    await findListener(db, id);
    const receipt = openReceipt(hub, id, sealedReceipt);
    if (!receipt) throw invalid("receipt", "receipt must come from one of this listener's deliveries.");
    if ((statusCode === undefined) === (error === undefined)) {
      throw invalid("statusCode", "Give either statusCode or error.");
    }
    const response = statusCode
      ? { statusCode, headers, body: Buffer.from(body), truncated: false }
      : { error: error! };
    await recordListenerResponse(hub, receipt, response, durationMs);
  },
});
