import { EntryCard } from "@/components/account/entry-card";
import { KnownEmail, NewPasswordInput } from "@/components/account/inputs";
import { WhoseAccount } from "@/components/account/whose-account";
import { LinkButton } from "@/components/ui/button";
import { Form, Submit } from "@/components/ui/form";
import { getHub } from "@/lib/hub/current";
import { findLink } from "@/lib/services/accounts/links";
import { setPassword } from "@/app/(entry)/actions";

export const metadata = { title: "Choose a password" };

export default async function SetPasswordPage({ params }: { params: Promise<{ token: string }> }) {
  const { token } = await params;
  const link = await findLink(await getHub(), "password", token);
  if (!link) {
    return (
      <EntryCard title="This link no longer works" description="It has been used, or it has expired.">
        <LinkButton href="/reset-password" variant="primary">
          Get a new link
        </LinkButton>
      </EntryCard>
    );
  }
  const { email } = link;
  return (
    <EntryCard title="Choose a password" description={`For ${email}. This signs the account out everywhere else.`}>
      <Form action={setPassword}>
        <input type="hidden" name="token" value={token} />
        {link.unproven && <WhoseAccount {...link} keepByDefault={!link.mailed} />}
        <KnownEmail email={email} />
        <NewPasswordInput autoFocus />
        <Submit size="lg" className="w-full">
          Set password
        </Submit>
      </Form>
    </EntryCard>
  );
}
