import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = path.resolve(fileURLToPath(new URL("../..", import.meta.url)));

export const inRoot = (...parts) => path.join(root, ...parts);

/** True in a source checkout. An installed package contains the build output and no sources. */
export const isCheckout = existsSync(inRoot("lib"));

/** Reads a file of the package as text. Returns undefined if it does not exist. */
export function read(...parts) {
  try {
    return readFileSync(inRoot(...parts), "utf8");
  } catch (error) {
    if (error.code === "ENOENT") return undefined;
    throw error;
  }
}
