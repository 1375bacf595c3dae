import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/**
 * The root is cached on `globalThis` under this key. `import.meta.url` can be wrong inside Next's server bundle, so
 * that bundle reuses the value that the launcher's bundle found.
 */
const ROOT = Symbol.for("hookyard.root");

function nearestRoot(folder: string): string | undefined {
  // Next writes a package.json of its own into .next, so the root is recognised by bin/hookyard.js instead.
  if (existsSync(path.join(/* turbopackIgnore: true */ folder, "bin", "hookyard.js"))) return folder;
  const parent = path.dirname(folder);
  return parent === folder ? undefined : nearestRoot(parent);
}

/** Returns the folder that holds Hookyard's package.json, whatever the working directory and whichever bundle calls. */
export function packageRoot(): string {
  const shared = globalThis as { [ROOT]?: string };
  return (shared[ROOT] ??= nearestRoot(path.dirname(fileURLToPath(import.meta.url))) ?? process.cwd());
}
