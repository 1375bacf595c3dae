import type { Account, Profile } from "next-auth";
import type { OIDCConfig } from "next-auth/providers";
import GitHub from "next-auth/providers/github";
import Google from "next-auth/providers/google";
import { z } from "zod";
import type { Settings } from "@/lib/base/settings";
import { SINGLE_SIGN_ON, type Identity } from "@/lib/services/accounts/identity";

export const PROVIDER_NAMES: Record<string, string> = {
  github: "GitHub",
  google: "Google",
  [SINGLE_SIGN_ON]: "single sign-on",
};

const githubEmails = z.array(z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }));

/** Loads the GitHub profile. next-auth's own loader accepts an email address even if GitHub has not verified it. */
async function githubProfile({ tokens }: { tokens: { access_token?: string } }) {
  async function get(path: string) {
    const headers = { authorization: `Bearer ${tokens.access_token}`, "user-agent": "Hookyard" };
    const response = await fetch(`https://api.github.com${path}`, { headers, signal: AbortSignal.timeout(15_000) });
    if (!response.ok) throw new Error(`GitHub responded with ${response.status} for ${path}.`);
    return response.json();
  }
  const [{ id }, emails] = await Promise.all([get("/user"), get("/user/emails")]);
  const primary = githubEmails.parse(emails).find((each) => each.primary);
  return { id, email: primary?.email, email_verified: primary?.verified };
}

/**
 * Returns the OAuth providers whose client id and secret are both set. Their profiles have `email` and
 * `email_verified`.
 */
export function identityProviders(settings: Settings) {
  const client = (id: string, clientId?: string, clientSecret?: string) => {
    // The callback is always on APP_URL, whatever host the request named, since only that URL is registered with the
    // provider.
    const authorization = { params: { redirect_uri: `${settings.APP_URL}/api/auth/callback/${id}` } };
    return clientId && clientSecret ? { clientId, clientSecret, authorization } : undefined;
  };
  const github = client("github", settings.AUTH_GITHUB_ID, settings.AUTH_GITHUB_SECRET);
  const google = client("google", settings.AUTH_GOOGLE_ID, settings.AUTH_GOOGLE_SECRET);
  const oidc = client(SINGLE_SIGN_ON, settings.AUTH_OIDC_ID, settings.AUTH_OIDC_SECRET);
  const singleSignOn: OIDCConfig<Profile> | undefined = oidc && {
    ...oidc,
    id: SINGLE_SIGN_ON,
    name: PROVIDER_NAMES[SINGLE_SIGN_ON]!,
    type: "oidc",
    issuer: settings.AUTH_OIDC_ISSUER,
    checks: ["pkce", "state", "nonce"],
    // The ID token is still checked, but the address is read from the UserInfo endpoint. The standard puts it there.
    idToken: false,
  };
  if (singleSignOn && settings.AUTH_OIDC_ONLY) return [singleSignOn];
  return [
    singleSignOn,
    github && GitHub({ ...github, checks: ["pkce", "state"], userinfo: { request: githubProfile } }),
    google && Google({ ...google, checks: ["pkce", "state", "nonce"] }),
  ].filter((provider) => provider !== undefined);
}

export function identityOf(settings: Settings, { provider, providerAccountId }: Account, profile: Profile): Identity {
  // Some providers send this claim as text, and some never send it.
  const claim = String(profile.email_verified ?? (provider === SINGLE_SIGN_ON && settings.AUTH_OIDC_TRUST_EMAIL));
  // A subject is unique only at its issuer, and the operator may change to another.
  const subject = provider === SINGLE_SIGN_ON ? `${settings.AUTH_OIDC_ISSUER} ${providerAccountId}` : providerAccountId;
  return { provider, subject, verifiedEmail: (claim === "true" && profile.email) || undefined };
}

/**
 * Returns the links for the sign-in pages' buttons. Each points at APP_URL, because the provider sends the browser back
 * there and the OAuth cookies must be set on that host.
 */
export const providerLinks = (settings: Settings, next: string) =>
  identityProviders(settings).map(({ id, name }) => ({
    name,
    href: `${settings.APP_URL}/sign-in/with/${id}?${new URLSearchParams({ next })}`,
  }));
