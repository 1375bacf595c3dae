import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

function linkNames(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder).flatMap((name) =>
    name.startsWith("@") ? readdirSync(path.join(folder, name)).map((inner) => `${name}/${inner}`) : name,
  );
}

/**
 * Rewrites the build to import each external package by its real name. Turbopack imports it by an alias such as
 * `pino-28069d5257187539`, which is a symbolic link in .next/node_modules, and npm leaves links out of a package.
 */
export function useOwnPackageNames(nextFolder) {
  const aliases = linkNames(path.join(nextFolder, "node_modules"));
  for (const entry of readdirSync(path.join(nextFolder, "server"), { recursive: true })) {
    if (!entry.endsWith(".js")) continue;
    const file = path.join(nextFolder, "server", entry);
    const before = readFileSync(file, "utf8");
    // The alias is replaced only at the start of a string, because a chunk's file name may contain it too.
    const after = aliases.reduce(
      (text, alias) => text.replaceAll(`"${alias}`, `"${alias.replace(/-[0-9a-f]{16}$/, "")}`),
      before,
    );
    if (after !== before) writeFileSync(file, after);
  }
}
