// This file is JavaScript, because Next.js would load its compiler into the server process to read a TypeScript one.

const SECURITY_HEADERS = {
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  // The URLs of invitation and password pages contain secret tokens, which must not leak to other sites.
  "referrer-policy": "same-origin",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "permissions-policy": "camera=(), microphone=(), geolocation=(), payment=()",
};

/**
 * The content security policy of the API: if a browser displays a response, nothing in it can run or load. Pages get
 * their policy in proxy.ts.
 */
const DATA_POLICY = "default-src 'none'; frame-ancestors 'none'; sandbox";

/** @type {import("next").NextConfig} */
export default {
  // Vendors do not follow redirects, so /in/token/ must be served with its trailing slash.
  skipTrailingSlashRedirect: true,
  // These are loaded from node_modules and not bundled, so that Next.js and Hookyard's own HTTP server share one copy.
  serverExternalPackages: [
    "amqplib",
    "inngest",
    "nodemailer-10",
    "pino",
    "postgres",
    "prom-client",
    "quickjs-emscripten",
    "undici",
  ],
  // The build skips type checking, because `npm test` runs tsc.
  typescript: { ignoreBuildErrors: true },
  headers: async () => [
    { source: "/:path*", headers: Object.entries(SECURITY_HEADERS).map(([key, value]) => ({ key, value })) },
    { source: "/api/:path*", headers: [{ key: "content-security-policy", value: DATA_POLICY }] },
  ],
  // Pages poll the `revision` routes to learn whether they are out of date. Version 0.1 released them as `pulse`.
  rewrites: async () => [{ source: "/t/:page+/pulse", destination: "/t/:page+/revision" }],
  poweredByHeader: false,
  agentRules: false,
  images: { unoptimized: true },
  // Some hosts deploy only the files that Next.js traces from each route. Tracing misses the migrations, and QuickJS,
  // which a transform's worker thread loads.
  outputFileTracingIncludes: {
    "/**": ["drizzle/**", "node_modules/{quickjs-emscripten*,@jitl/*}/{package.json,dist/*js,dist/*.wasm}"],
  },
  turbopack: { root: import.meta.dirname },
  // Pages are loaded on first use, so that a hub that only receives webhooks never loads them.
  experimental: { preloadEntriesOnStart: false, turbopackSourceMaps: false },
};
