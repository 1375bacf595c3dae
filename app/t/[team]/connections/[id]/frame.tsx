import type { ReactNode } from "react";
import { recover } from "@/app/t/[team]/rejections/actions";
import { HealthBadge } from "@/components/overview/health-badge";
import { ProblemNotices } from "@/components/overview/problem-notices";
import { RecoverButton } from "@/components/rejections/recover-button";
import { RejectionNotice } from "@/components/rejections/rejection-notice";
import { Badge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { PageHeader } from "@/components/ui/page-header";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { providerInfoWithOptions } from "@/lib/services/connections/provider-rules";
import { getConnection } from "@/lib/services/connections/read";
import { getConnectionOverview } from "@/lib/services/overview/subject";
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

/** Returns the latest rejection that may be genuine, so that junk cannot hide it, or else the latest junk. */
async function latestRejection({ context, connection }: ConnectionPageData) {
  if (connection.rejectionCount === 0) return undefined;
  const latest = async (junk: boolean) =>
    (await listRejections(context, { connectionId: connection.id, junk, limit: 1 })).data[0];
  return (await latest(false)) ?? latest(true);
}

interface FrameProps {
  page: ConnectionPageData;
  /** The connection's overview, if the page has read it already. */
  overview?: Awaited<ReturnType<typeof getConnectionOverview>>;
  children: ReactNode;
}

/**
 * The header, rejection notice and tabs around every page of a connection. It is not a Next.js layout, because a layout
 * is not rendered again on navigation and would keep showing an outdated status and notice.
 */
export async function Frame({ page, overview, children }: FrameProps) {
  const { context, teamId, connection, provider, base, isMember } = page;
  const { id, lastEventAt } = connection;
  const [latest, { health, problems }] = await Promise.all([
    latestRejection(page),
    overview ?? load(getConnectionOverview(context, { id })),
  ]);
  const tabs = [
    { label: "Set-up", href: base },
    { label: "Activity", href: `${base}/activity` },
    ...(provider.id === "custom" ? [{ label: "Scheme", href: `${base}/scheme` }] : []),
    { label: "Secrets", href: `${base}/secrets` },
    { label: "Settings", href: `${base}/settings` },
  ];
  return (
    <>
      <PageHeader
        title={connection.name}
        breadcrumbs={[{ label: "Connections", href: `/t/${teamId}/connections` }]}
        badge={
          <>
            <HealthBadge health={health} />
            {connection.unsigned && <Badge tone="warn">Unsigned</Badge>}
          </>
        }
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
      <ProblemNotices problems={problems} path={base} />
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
