import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { inRoot } from "./root.js";

/**
 * Hashes the names and contents of these files and folders. Modification times are unreliable after a checkout or a
 * copy.
 */
export function fingerprint(names) {
  const hash = createHash("sha256");
  const add = (name) => {
    const entry = statSync(inRoot(name), { throwIfNoEntry: false });
    if (entry?.isFile()) hash.update(`${name}\0${entry.size}\0`).update(readFileSync(inRoot(name)));
    if (entry?.isDirectory()) for (const child of readdirSync(inRoot(name)).sort()) add(`${name}/${child}`);
  };
  names.forEach(add);
  return hash.digest("hex");
}
