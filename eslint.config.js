import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import reactHooks from "eslint-plugin-react-hooks";
import globals from "globals";
import ts from "typescript-eslint";

/** The folders of lib/. Each imports only from its own line and the lines above it. */
const layers = [
  ["base"],
  ["crypto", "net", "domain"],
  ["providers", "channels", "rules"],
  ["db"],
  ["installation", "events"],
  ["delivery", "derive"],
  ["ingest"],
  ["maintenance"],
  ["services", "engines"],
  ["hub"],
  ["auth"],
  ["http", "cli"],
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

const layerRules = layers.map((layer, index) =>
  forbid(
    layer.map((folder) => `lib/${folder}/**`),
    ["app", "components", ...layers.slice(index + 1).flatMap((below) => below.map((folder) => `lib/${folder}`))],
    `${layer.join(", ")} may import only from the layers above: see docs/architecture.md.`,
  ),
);

export default defineConfig(
  globalIgnores([".next", "dist", ".data", "test-results", "playwright-report", "next-env.d.ts"]),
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
  forbid(["app/**"], ["lib/db"], "Pages and handlers call lib/services, which scopes every query to a team."),
  forbid(["components/**"], ["app", "lib/db", "lib/hub", "lib/auth"], "Components get their data as props."),
);
