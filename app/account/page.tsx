import { EmailInput, KnownEmail, NewPasswordInput, PasswordInput } from "@/components/account/inputs";
import { SecondFactorCard } from "@/components/account/second-factor-card";
import { SessionList } from "@/components/account/session-list";
import { TeamList } from "@/components/account/team-list";
import { UnconfirmedNotice } from "@/components/account/unconfirmed-notice";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Form } from "@/components/ui/form";
import { FormDialog } from "@/components/ui/form-dialog";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { browserName } from "@/lib/auth/browser-name";
import { PROVIDER_NAMES } from "@/lib/auth/providers";
import { requireUser } from "@/lib/auth/session";
import { queryValue, type SearchParams } from "@/lib/http/page";
import { getHub } from "@/lib/hub/current";
import { getAccount } from "@/lib/services/accounts/get";
import { listSessions } from "@/lib/services/accounts/sessions";
import {
  beginFactor,
  destroyAccount,
  disableFactor,
  enableFactor,
  endOneSession,
  endOtherSessions,
  mailConfirmationLink,
  renewCodes,
  savePassword,
} from "./actions";

export const metadata = { title: "Account" };

export default async function AccountPage({ searchParams }: { searchParams: Promise<SearchParams> }) {
  const [hub, user, query] = await Promise.all([getHub(), requireUser(), searchParams]);
  const [account, sessions] = await Promise.all([getAccount(hub, user), listSessions(hub, user)]);
  const { email, verified, hasPassword, providers, secondFactor } = account;
  const requiredBy = account.teams.find(({ id }) => id === queryValue(query, "requiredBy"));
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
      {requiredBy && !secondFactor && (
        <Notice tone="warn" title={`${requiredBy.name} requires a second factor`}>
          Set one up below, and then open the team again.
        </Notice>
      )}
      {hub.mailer && !verified && <UnconfirmedNotice email={email} mailLink={mailConfirmationLink} />}
      <TeamList {...account} />
      <SecondFactorCard
        secondFactor={secondFactor}
        hasPassword={hasPassword}
        begin={beginFactor}
        enable={enableFactor}
        renew={renewCodes}
        disable={disableFactor}
      />
      <SessionList
        sessions={sessions.map((session) => ({ ...session, browser: browserName(session.userAgent) }))}
        endOne={endOneSession}
        endOthers={endOtherSessions}
      />
      {!hub.settings.AUTH_OIDC_ONLY && (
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
      )}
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
