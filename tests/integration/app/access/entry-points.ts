import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "@/lib/base/root";
import { ENDPOINTS } from "@/lib/http/api/endpoints";

// Finds every entry point of the hub in the sources and the build, so that a new one cannot go untested.

const read = (file: string) => readFileSync(path.join(packageRoot(), file), "utf8");

const appFiles = (name: RegExp) =>
  readdirSync(path.join(packageRoot(), "app"), { recursive: true, encoding: "utf8" })
    .filter((file) => name.test(path.basename(file)))
    .map((file) => path.join("app", file));

/** `app/(entry)/sign-in/page.tsx` is at `/sign-in`. */
const pathOf = (file: string) => path.dirname(file).replace(/^app|\/\([^/]+\)/g, "") || "/";

export const findEndpoints = () => ENDPOINTS.map((endpoint) => `${endpoint.method} ${endpoint.path}`);

export const findPages = () => appFiles(/^page\./).map(pathOf);

export const findHandlers = () =>
  appFiles(/^route\./).flatMap((file) => {
    const exported = read(file).match(/^export (\{[^}]*\}|const \{[^}]*\}|[\w ]+)/gm);
    const methods = exported.join(" ").match(/\b(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)\b/g);
    return methods.map((method) => `${method} ${pathOf(file)}`);
  });

/** The build lists every server action, wherever it was declared, with its id and the pages that take it. */
export function findActions(): Map<string, { id: string; page: string }> {
  const { node } = JSON.parse(read(".next/server/server-reference-manifest.json"));
  const actions = Object.keys(node).map((id) => {
    const { filename, exportedName, workers } = node[id];
    const [page] = Object.keys(workers).sort((a, b) => a.length - b.length);
    return [`${pathOf(filename)} ${exportedName}`, { id, page: pathOf(page) }] as const;
  });
  const byName = new Map(actions);
  if (byName.size < actions.length) throw new Error("Two server actions in one folder share a name.");
  return byName;
}
