import { unstable_rethrow } from "next/navigation";
import type { ActionResult } from "@/lib/http/action";

/**
 * Calls a server action, and turns a network failure into an ordinary error result. Throwing would replace the page
 * with the error page, and lose what the user typed.
 */
export async function callAction<Value>(action: () => Promise<ActionResult<Value>>): Promise<ActionResult<Value>> {
  try {
    return await action();
  } catch (error) {
    unstable_rethrow(error);
    const message = "The hub did not respond. Check your connection and try again, or reload the page.";
    return { ok: false, error: { code: "unavailable", message } };
  }
}
