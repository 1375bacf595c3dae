import type { ReactNode } from "react";
import { recover } from "@/app/t/[team]/rejections/actions";
import { ConnectionStatus } from "@/components/connections/connection-status";
import { RecoverButton } from "@/components/rejections/recover-button";
import { RejectionNotice } from "@/components/rejections/rejection-notice";
import { LinkButton } from "@/components/ui/button";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { providerInfoWithOptions } from "@/lib/services/connections/provider-rules";
import { getConnection } from "@/lib/services/connections/read";
import { listRejections } from "@/lib/services/rejections/read";

export type ConnectionPageProps = TeamPageProps<"id">;

/** Loads the connection, its provider and the user's permissions, which every page of a connection needs. */
export async function loadConnectionPage({ params }: ConnectionPageProps) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const connection = await load(getConnection(context, { id }));
  return {
    context,
    teamId: context.teamId,
    connection,
    provider: providerInfoWithOptions(connection.provider, connection.options),
    base: `/t/${context.teamId}/connections/${id}`,
    isMember: hasRole(context.role, "member"),
    isAdmin: hasRole(context.role, "admin"),
  };
}

export type ConnectionPageData = Awaited<ReturnType<typeof loadConnectionPage>>;

/**
 * The header, rejection notice and tabs around every page of a connection. It is not a Next.js layout, because a layout
 * is not rendered again on navigation and would keep showing an outdated status and notice.
 */
export async function Frame({ page, children }: { page: ConnectionPageData; children: ReactNode }) {
  const { context, teamId, connection, provider, base, isMember } = page;
  const { id, lastEventAt, rejectionCount } = connection;
  const [latest] = rejectionCount > 0 ? (await listRejections(context, { connectionId: id, limit: 1 })).data : [];
  const tabs = [
    { label: "Set-up", href: base },
    ...(provider.id === "custom" ? [{ label: "Scheme", href: `${base}/scheme` }] : []),
    { label: "Secrets", href: `${base}/secrets` },
    { label: "Settings", href: `${base}/settings` },
  ];
  return (
    <>
      <PageHeader
        title={connection.name}
        breadcrumbs={[{ label: "Connections", href: `/t/${teamId}/connections` }]}
        badge={<ConnectionStatus connection={connection} />}
        description={
          <>
            {provider.name} ·{" "}
            {lastEventAt ? (
              <>
                Last event <Time value={lastEventAt} />
              </>
            ) : (
              "No event from the vendor yet"
            )}
          </>
        }
        actions={<LinkButton href={`/t/${teamId}/events?connectionId=${id}`}>View events</LinkButton>}
      />
      {latest && (
        <RejectionNotice
          connection={connection}
          provider={provider}
          latest={latest}
          action={
            <>
              <LinkButton href={`/t/${teamId}/rejections?connectionId=${id}`}>See rejections</LinkButton>
              {isMember && (
                <RecoverButton
                  action={recover.bind(null, teamId, { id })}
                  variant={latest.cause === "verifies_now" ? "primary" : "secondary"}
                />
              )}
            </>
          }
        />
      )}
      <Tabs label="This connection" tabs={tabs} />
      {children}
    </>
  );
}
