import { after } from "next/server";
import { mayFreeze } from "@/lib/base/host";
import { getHub } from "@/lib/hub/current";

/**
 * Makes a host that freezes its process after a response wait until the engine has passed on the work that the request
 * created. Every entry point of Next.js that may change something calls this.
 */
export function flushAfterResponse(): void {
  if (mayFreeze()) after(async () => (await getHub()).engine.flush?.());
}
