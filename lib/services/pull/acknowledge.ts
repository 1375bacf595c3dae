import { z } from "zod";
import { invalid } from "@/lib/base/errors";
import { KIB } from "@/lib/base/limits";
import { openReceipt, recordAcknowledgements } from "@/lib/delivery/listener";
import type { TeamContext } from "../context";
import { idInput } from "../input";
import { service } from "../service";
import { findPullDestination } from "./fetch";

const MAX_RECEIPTS = 100;

const receiptsInput = z
  .array(z.string("must be text"), "must be a list of receipts")
  .min(1, "must not be empty")
  .max(MAX_RECEIPTS, `must have at most ${MAX_RECEIPTS} entries`)
  .describe("The receipts of deliveries that were pulled.");

async function settle({ db, hub }: TeamContext, id: string, given: string[], error?: string): Promise<void> {
  await findPullDestination(db, id);
  const receipts = given.map((sealed, index) => {
    const receipt = openReceipt(hub, id, sealed);
    if (receipt) return receipt;
    throw invalid(`receipts.${index}`, `receipts.${index} must come from one of this destination's deliveries.`);
  });
  await recordAcknowledgements(hub, receipts, error);
}

export const acknowledgeDeliveries = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({ id: idInput, receipts: receiptsInput }),
  run: (context, { id, receipts }) => settle(context, id, receipts),
});

export const failDeliveries = service({
  role: "member",
  changesNoSettings: true,
  input: z.strictObject({
    id: idInput,
    receipts: receiptsInput,
    error: z
      .string("must be text")
      .min(1, "must not be empty")
      .max(KIB, `must have at most ${KIB} characters`)
      .default("The consumer reported a failure.")
      .describe("Why they failed. It is shown with each attempt."),
  }),
  run: (context, { id, receipts, error }) => settle(context, id, receipts, error),
});
