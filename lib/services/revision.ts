import { createHash } from "node:crypto";

/** Returns a short hash of the data that a page shows. The page polls for it, and reloads only when it changes. */
export const revisionOf = (data: unknown): string =>
  createHash("sha256").update(JSON.stringify(data)).digest("base64url").slice(0, 16);
