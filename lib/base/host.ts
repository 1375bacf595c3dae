/** Next.js and the server around it load separate copies of each module, so the mark is kept on `globalThis`. */
const KEY = Symbol.for("hookyard.mayFreeze");
const shared = globalThis as { [KEY]?: boolean };

/**
 * Whether the host may freeze this process between requests, as serverless hosts do. From within, those cannot be told
 * from plain `next start`, so this is true whenever Hookyard's own server is not in use.
 */
export const mayFreeze = (): boolean => shared[KEY] ?? false;

export function setMayFreeze(value: boolean): void {
  shared[KEY] = value;
}
