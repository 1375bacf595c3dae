import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import Provider from "oidc-provider";

const CLIENT = { client_id: "hookyard", client_secret: "a secret of the client" };

/**
 * A real OpenID provider (`oidc-provider`) on loopback, for the hub at `hubOrigin`. Its own login page takes any address
 * with any password, and reports the address as verified unless it starts with "unverified".
 */
export async function startOpenIdProvider(hubOrigin: string) {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const provider = new Provider(issuer, {
    clients: [{ ...CLIENT, redirect_uris: [`${hubOrigin}/api/auth/callback/oidc`] }],
    jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["a key for the provider's cookies"] },
    claims: { email: ["email", "email_verified"] },
    findAccount: (_context, email) => ({
      accountId: email,
      claims: () => ({ sub: email, email, email_verified: !email.startsWith("unverified") }),
    }),
  });
  // Its pages ask for a font from the internet, which a test must not fetch.
  provider.use(async (context, next) => {
    await next();
    if (typeof context.body === "string") context.body = context.body.replace(/@import url\(.*?\);/g, "");
  });
  server.on("request", provider.callback());
  return {
    env: { AUTH_OIDC_ISSUER: issuer, AUTH_OIDC_ID: CLIENT.client_id, AUTH_OIDC_SECRET: CLIENT.client_secret },
    close: () => void server.close().closeAllConnections(),
  };
}
