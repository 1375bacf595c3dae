import { EmailInput, KnownEmail, NewPasswordInput, PasswordInput } from "@/components/account/inputs";
import { TeamList } from "@/components/account/team-list";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Form } from "@/components/ui/form";
import { FormDialog } from "@/components/ui/form-dialog";
import { PageHeader } from "@/components/ui/page-header";
import { PROVIDER_NAMES } from "@/lib/auth/providers";
import { requireUser } from "@/lib/auth/session";
import { getHub } from "@/lib/hub/current";
import { getAccount } from "@/lib/services/accounts/get";
import { destroyAccount, savePassword } from "./actions";

export const metadata = { title: "Account" };

export default async function AccountPage() {
  const account = await getAccount(await getHub(), await requireUser());
  const { email, verified, hasPassword, providers } = account;
  const description = (
    <span className="flex flex-wrap items-center gap-2">
      {email}
      {verified && <Badge tone="good">Confirmed</Badge>}
      {providers.map((id) => (
        <Badge key={id}>Signs in with {PROVIDER_NAMES[id]}</Badge>
      ))}
    </span>
  );
  return (
    <>
      <PageHeader title="Account" description={description} />
      <TeamList {...account} />
      <Card title="Password" description="Changing your password signs you out everywhere else.">
        <Form
          action={savePassword}
          submit={hasPassword ? "Change password" : "Set password"}
          done="Your new password is saved."
          reset
          className="max-w-sm space-y-4"
        >
          <KnownEmail email={email} />
          {hasPassword && <PasswordInput name="currentPassword" label="Current password" />}
          <NewPasswordInput name="newPassword" label="New password" />
        </Form>
      </Card>
      <Card
        title="Delete the account"
        description="Teams with no other member are deleted too, with all their events."
        actions={
          <FormDialog
            variant="danger"
            label="Delete account"
            title="Delete your account?"
            description="You leave every team, and those with no other member are deleted. This cannot be undone."
            action={destroyAccount}
          >
            <EmailInput label="Type your email address" autoComplete="off" />
            {hasPassword && <PasswordInput />}
          </FormDialog>
        }
      />
    </>
  );
}
