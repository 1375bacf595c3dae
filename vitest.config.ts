import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// In UTC, a time that is wrongly read as local would pass.
process.env.TZ = "Asia/Kolkata";

const MINUTE = 60_000;

/** Time limits only end a test that hangs, so they are far above what a busy machine needs. */
const project = (name: string, timeout: number, options = {}) => ({
  test: { name, include: [`tests/${name}/**/*.test.ts`], testTimeout: timeout, hookTimeout: timeout, ...options },
  resolve: { alias: { "@": import.meta.dirname } },
});

export default defineConfig({
  test: {
    // The default is one less than the cores. Integration tests spend much of their time waiting.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    // Only code that runs in the tests' own process is counted, so pages and commands that run as programs are not.
    coverage: { include: ["lib/**/*.ts"], reporter: ["text-summary", "html"] },
    projects: [
      project("unit", MINUTE),
      project("integration", 2 * MINUTE, { globalSetup: "tests/support/global-setup.ts" }),
      project("inngest", 5 * MINUTE),
      project("servers", 5 * MINUTE, { globalSetup: "tests/support/global-setup.ts", fileParallelism: false }),
      project("package", 30 * MINUTE),
    ],
  },
});
