import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import reactHooks from "eslint-plugin-react-hooks";
import globals from "globals";
import ts from "typescript-eslint";

/** The folders of lib/. Each may import only from the lines above its own. */
const layers = [
  ["base"],
  ["crypto", "net", "domain", "tracing"],
  ["providers", "rules"],
  ["channels"],
  ["transports"],
  ["db"],
  ["installation", "events"],
  ["ingest", "delivery", "derive"],
  ["maintenance", "spool"],
  ["services", "engines"],
  ["hub"],
  ["auth"],
  ["http"],
  ["cli"],
];

const forbid = (files, folders, message) => ({
  files,
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          { group: folders.flatMap((folder) => [`@/${folder}`, `@/${folder}/**`]), message },
          { group: ["../../**"], message: "Import from another folder with @/, so that the layers can be checked." },
        ],
      },
    ],
  },
});

const layerRules = layers.flatMap((layer, index) =>
  layer.map((folder) => {
    const forbidden = layers
      .slice(index)
      .flat()
      .filter((other) => other !== folder);
    return forbid(
      [`lib/${folder}/**`],
      ["app", "components", ...forbidden.map((other) => `lib/${other}`)],
      `lib/${folder} may import only from the layers above it: see docs/architecture.md.`,
    );
  }),
);

export default defineConfig(
  globalIgnores([".next", "dist", ".data", "coverage", "test-results", "playwright-report", "next-env.d.ts"]),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  { files: ["{app,components}/**/*.{ts,tsx}"], ...reactHooks.configs.flat.recommended },
  ...layerRules,
  forbid(
    ["app/**"],
    ["lib/db", "lib/installation"],
    "Pages and handlers call lib/services, which scopes every query to a team.",
  ),
  forbid(
    ["components/**"],
    ["app", "lib/db", "lib/installation", "lib/hub", "lib/auth"],
    "Components get their data as props.",
  ),
);
