"use server";

import { AppError } from "@/lib/base/errors";
import { runAction } from "@/lib/http/action";
import { getHub } from "@/lib/hub/current";
import { confirmAddress } from "@/lib/services/destinations/confirm-address";

/** Confirms an email destination's address. No sign-in is needed, because the token proves access to the mailbox. */
export async function confirm(id: string, token: string) {
  return runAction(async () => {
    if (await confirmAddress(await getHub(), { id: String(id), token: String(token) })) return;
    throw new AppError("not_found", "This link no longer works. Ask the team to send it again.");
  });
}
