import { confirmAccount, takeAccountBack } from "@/app/(entry)/actions";
import { EntryCard } from "@/components/account/entry-card";
import { KnownEmail, NewPasswordInput } from "@/components/account/inputs";
import { WhoseAccount } from "@/components/account/whose-account";
import { LinkButton } from "@/components/ui/button";
import { Form, Submit } from "@/components/ui/form";
import { signInPath } from "@/lib/auth/return-path";
import { currentUser } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import { findLink } from "@/lib/services/accounts/links";

export const metadata = { title: "Confirm your address" };

const WIDE = { size: "lg", className: "w-full" } as const;

export default async function ConfirmAccountPage({ params }: { params: Promise<{ token: string }> }) {
  const { token } = await params;
  const hub = await getHub();
  const link = await findLink(hub, "confirm", token);
  if (!link) {
    return (
      <EntryCard title="This link no longer works" description="It has been used, or it has expired.">
        <LinkButton href="/account" variant="primary">
          Go to your account
        </LinkButton>
      </EntryCard>
    );
  }
  const tokenField = <input type="hidden" name="token" value={token} />;
  if ((await currentUser())?.id === link.id) {
    return (
      <EntryCard title="Confirm your address" description={link.email}>
        <Form action={confirmAccount}>
          {tokenField}
          <Submit {...WIDE}>Confirm address</Submit>
        </Form>
      </EntryCard>
    );
  }
  const withPassword = !hub.settings.AUTH_OIDC_ONLY;
  const takeBackForm = (
    <Form action={takeAccountBack}>
      {tokenField}
      {link.unproven && <WhoseAccount {...link} />}
      <KnownEmail email={link.email} />
      {withPassword && <NewPasswordInput label="New password" />}
      <Submit {...WIDE}>Take the address</Submit>
    </Form>
  );
  return (
    <EntryCard title="Confirm your address" description={`An account uses ${link.email}, and has not confirmed it.`}>
      {withPassword ? (
        <>
          <LinkButton {...WIDE} variant="primary" href={signInPath(`/confirm-account/${token}`)}>
            Sign in to confirm
          </LinkButton>
          <details className="space-y-4">
            <summary>I do not know its password</summary>
            {takeBackForm}
          </details>
        </>
      ) : (
        takeBackForm
      )}
    </EntryCard>
  );
}
