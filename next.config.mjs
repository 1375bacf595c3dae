// JavaScript, because Next would load its compiler into the serving process to read a TypeScript file.

const SECURITY_HEADERS = {
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  // Invitation and password links are secrets in a page's address.
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "permissions-policy": "camera=(), microphone=(), geolocation=(), payment=()",
};

/** Were a browser to show an answer of the API, nothing in it would run or load. Pages get their policy in proxy.ts. */
const DATA_POLICY = "default-src 'none'; frame-ancestors 'none'; sandbox";

/** @type {import("next").NextConfig} */
export default {
  // Vendors do not follow redirects, so /in/token/ must be answered where it is.
  skipTrailingSlashRedirect: true,
  // Loaded from node_modules, so that pages and the thin server share one copy of each.
  serverExternalPackages: ["inngest", "nodemailer", "pino", "postgres", "prom-client", "quickjs-emscripten", "undici"],
  // `npm test` runs tsc.
  typescript: { ignoreBuildErrors: true },
  headers: async () => [
    { source: "/:path*", headers: Object.entries(SECURITY_HEADERS).map(([key, value]) => ({ key, value })) },
    { source: "/api/:path*", headers: [{ key: "content-security-policy", value: DATA_POLICY }] },
  ],
  // Pages poll these routes to learn whether they are out of date. Version 0.1 served them as `pulse`.
  rewrites: async () => [{ source: "/t/:page+/pulse", destination: "/t/:page+/revision" }],
  poweredByHeader: false,
  agentRules: false,
  images: { unoptimized: true },
  // For hosts that deploy only the files that a route is seen to need. A transform's thread loads QuickJS unseen.
  outputFileTracingIncludes: {
    "/**": ["drizzle/**", "node_modules/{quickjs-emscripten*,@jitl/*}/{package.json,dist/*js,dist/*.wasm}"],
  },
  turbopack: { root: import.meta.dirname },
  // A hub that only receives never loads its pages.
  experimental: { preloadEntriesOnStart: false, turbopackSourceMaps: false },
};
