import { Download } from "lucide-react";
import { CAUSE_TITLES, ReasonBadge } from "@/components/rejections/reason";
import { RecoverButton } from "@/components/rejections/recover-button";
import { ResumeAdvice } from "@/components/rejections/rejection-notice";
import { RequestCards } from "@/components/rejections/request-cards";
import { SecretFix } from "@/components/rejections/secret-fix";
import { ActionButton } from "@/components/ui/action-button";
import { buttonClass, LinkButton } from "@/components/ui/button";
import { Prose } from "@/components/ui/code-block";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { providerInfo } from "@/lib/providers";
import { getRejection } from "@/lib/services/rejections/read";
import type { RejectionView } from "@/lib/services/rejections/view";
import { recover, remove, saveAndRecover } from "../actions";

export const metadata = { title: "Rejection" };

/** Links to the page where the cause of the rejection can be fixed. */
function FixLinks({ connections, rejection }: { connections: string; rejection: RejectionView }) {
  const { id, cause, connectionId, otherConnectionId, provider } = rejection;
  const own = `${connections}/${connectionId}`;
  if (otherConnectionId)
    return <LinkButton href={`${connections}/${otherConnectionId}`}>Open that connection</LinkButton>;
  if (cause === "other_provider") return <LinkButton href={`${connections}/new`}>Add a connection</LinkButton>;
  if (cause === "address" || cause === "clock") return <LinkButton href={`${own}/settings`}>Open settings</LinkButton>;
  return (
    <>
      <LinkButton href={`${own}/secrets`}>Open secrets</LinkButton>
      {provider === "custom" && <LinkButton href={`${own}/scheme?rejectionId=${id}`}>Try the scheme on it</LinkButton>}
    </>
  );
}

export default async function RejectionPage({ params }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const { teamId } = context;
  const rejection = await load(getRejection(context, { id }));
  const { connectionId, cause } = rejection;
  const connections = `/t/${teamId}/connections`;
  const mayAct = hasRole(context.role, "member");
  const orphaned = cause === "connection_deleted";
  const ready = cause === "verifies_now";
  const provider = providerInfo(rejection.provider);
  const secretIsTyped = provider.secret.needed && !provider.secret.learnt;
  const mayCorrectSecret = cause === "signature_mismatch" && secretIsTyped && hasRole(context.role, "admin");
  const events = `/t/${teamId}/events?connectionId=${connectionId}`;
  const confirm = { title: "Delete this rejection?", body: "It can never be recovered afterwards.", label: "Delete" };
  const action = ready ? (
    <RecoverButton variant="primary" action={recover.bind(null, teamId, { id: connectionId })} next={events}>
      Verify again and recover
    </RecoverButton>
  ) : (
    <FixLinks connections={connections} rejection={rejection} />
  );
  return (
    <>
      <PageHeader
        title="Rejected request"
        breadcrumbs={[
          { label: "Connections", href: connections },
          ...(orphaned ? [] : [{ label: rejection.connectionName, href: `${connections}/${connectionId}` }]),
          { label: "Rejections", href: `/t/${teamId}/rejections${orphaned ? "" : `?connectionId=${connectionId}`}` },
        ]}
        badge={<ReasonBadge rejection={rejection} />}
        actions={
          mayAct && (
            <ActionButton variant="danger" action={remove.bind(null, teamId, { id })} confirm={confirm}>
              Delete
            </ActionButton>
          )
        }
      />
      <Notice tone={ready ? "good" : "bad"} title={CAUSE_TITLES[cause]} action={mayAct && !orphaned && action}>
        <p>
          <Prose>{rejection.hint}</Prose>
        </p>
        {!rejection.wasHeld && <ResumeAdvice provider={provider} />}
      </Notice>
      {mayCorrectSecret && (
        <SecretFix
          connectionId={connectionId}
          about={provider.secret}
          saveAndRecover={saveAndRecover.bind(null, teamId)}
          next={events}
        />
      )}
      <RequestCards
        rejection={rejection}
        download={
          <a href={`/t/${teamId}/rejections/${id}/body`} download className={buttonClass({ size: "sm" })}>
            <Download aria-hidden /> Download
          </a>
        }
      />
    </>
  );
}
