import { ProviderList } from "@/components/front/provider-list";
import { Steps } from "@/components/front/steps";
import { PlainShell } from "@/components/shell/plain-shell";
import { LinkButton } from "@/components/ui/button";
import { HOME } from "@/lib/auth/return-path";
import { currentUser } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import { PROVIDERS } from "@/lib/providers";

async function firstStep() {
  if (await currentUser()) return { href: HOME, children: "Open the dashboard" };
  const { settings } = await getHub();
  if (settings.SIGN_UP === "closed") return { href: "/sign-in", children: "Sign in to your team" };
  return { href: "/sign-up", children: "Create an account" };
}

export default async function FrontPage() {
  const corner = (await currentUser())
    ? { href: "/account", children: "Account" }
    : { href: "/sign-in", children: "Sign in" };
  return (
    <PlainShell actions={<LinkButton {...corner} />}>
      <div className="max-w-2xl py-4 sm:py-10">
        <h1 className="text-3xl font-semibold tracking-tight text-balance sm:text-4xl">
          Every vendor's webhooks, verified, stored and delivered
        </h1>
        <p className="mt-4 text-base text-muted">
          Paste a Hookyard URL into a vendor's dashboard. Hookyard checks that each request really comes from that
          vendor, stores it, responds at once, and forwards it to your own systems until it arrives.
        </p>
        <div className="mt-6 flex flex-wrap gap-3">
          <LinkButton variant="primary" size="lg" {...await firstStep()} />
          <LinkButton size="lg" href="/docs/api" prefetch={false}>
            API reference
          </LinkButton>
        </div>
      </div>
      <Steps />
      <section className="space-y-6 pt-8">
        <h2 className="text-xl font-semibold tracking-tight">Providers</h2>
        <ProviderList providers={PROVIDERS} />
      </section>
    </PlainShell>
  );
}
