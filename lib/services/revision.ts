import { createHash } from "node:crypto";

/** A few characters that change when `shown` does. A page polls for them, and is drawn again only on a change. */
export const revisionOf = (shown: unknown): string =>
  createHash("sha256").update(JSON.stringify(shown)).digest("base64url").slice(0, 16);
