import Link from "next/link";
import { join, joinAsNewcomer, signOut } from "@/app/(entry)/actions";
import { EntryCard } from "@/components/account/entry-card";
import { KnownEmail, NewPasswordInput } from "@/components/account/inputs";
import { ProviderButtons } from "@/components/account/sign-in";
import { ActionButton } from "@/components/ui/action-button";
import { LinkButton } from "@/components/ui/button";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { providerLinks } from "@/lib/auth/providers";
import { signInPath } from "@/lib/auth/return-path";
import { currentUser } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import { findInvitation } from "@/lib/services/invitations/read";

export const metadata = { title: "Invitation" };

const WIDE = { size: "lg", className: "w-full" } as const;

export default async function InvitationPage({ params }: { params: Promise<{ token: string }> }) {
  const { token } = await params;
  const hub = await getHub();
  const invitation = await findInvitation(hub, token);
  if (!invitation) {
    const description =
      "It has already been used, was withdrawn, or has expired. Ask an admin of the team for a new one.";
    return <EntryCard title="This invitation no longer works" description={description} />;
  }
  const { teamName, email, role, userId } = invitation;
  const user = await currentUser();
  const onlySingleSignOn = hub.settings.AUTH_OIDC_ONLY;
  const here = `/invite/${token}`;
  const tokenField = <input type="hidden" name="token" value={token} />;
  return (
    <EntryCard title={`Join ${teamName}`} description={`${email} is invited, with the role ${role}.`}>
      {user?.email === email && (
        <Form action={join}>
          {tokenField}
          <Submit {...WIDE}>Join the team</Submit>
        </Form>
      )}
      {user && user.email !== email && (
        <>
          <Notice tone="warn">You are signed in as {user.email}, and this invitation is for another address.</Notice>
          <ActionButton {...WIDE} action={signOut.bind(null, here)}>
            Sign out
          </ActionButton>
        </>
      )}
      {!user && onlySingleSignOn && <ProviderButtons alone links={providerLinks(hub.settings, here)} />}
      {!user && !onlySingleSignOn && userId && (
        <>
          <LinkButton {...WIDE} variant="primary" href={signInPath(here)}>
            Sign in to join
          </LinkButton>
          <p className="text-muted">
            This address has an account. If you did not create it,{" "}
            <Link href="/reset-password" className="link">
              take the address back
            </Link>
            , and then open this link again.
          </p>
        </>
      )}
      {!user && !onlySingleSignOn && !userId && (
        <>
          <ProviderButtons links={providerLinks(hub.settings, here)} />
          <Form action={joinAsNewcomer}>
            {tokenField}
            <KnownEmail email={email} />
            <NewPasswordInput autoFocus />
            <Submit {...WIDE}>Create account and join</Submit>
          </Form>
        </>
      )}
    </EntryCard>
  );
}
