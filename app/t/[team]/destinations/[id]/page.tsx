import { Health } from "@/components/destinations/health";
import { HealthCard } from "@/components/destinations/health-card";
import { PullGuide } from "@/components/destinations/pull-guide";
import { SettingsSummary } from "@/components/destinations/settings-summary";
import { SigningSecret } from "@/components/destinations/signing-secret";
import { ConfirmationNotice, ListenerNotice, StatusNotice } from "@/components/destinations/status";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { SubjectCharts } from "@/components/overview/charts";
import { FailuresCard } from "@/components/overview/failures";
import { HealthBadge } from "@/components/overview/health-badge";
import { ProblemNotices } from "@/components/overview/problem-notices";
import { RoutesCard } from "@/components/routes/routes-card";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole, hasSigningSecret } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { getBacklog } from "@/lib/services/destinations/backlog";
import { kindOf } from "@/lib/services/destinations/kinds";
import { getDestination } from "@/lib/services/destinations/read";
import { listFailures } from "@/lib/services/failures/list";
import { getDestinationOverview, type SubjectRange } from "@/lib/services/overview/subject";
import { revisionOf } from "@/lib/services/revision";
import { listRoutes } from "@/lib/services/routes/read";
import { ping, rotate } from "../actions";
import { CatchUpButtons, DeleteCard, MailAgainButton, PauseButton, ResumeButton } from "./controls";

export const metadata = { title: "Destination" };

export default async function DestinationPage({ params, searchParams }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const query = await searchParams;
  const cursor = queryValue(query, "cursor");
  const range = queryValue(query, "range") as SubjectRange | undefined;
  const destination = await load(getDestination(context, { id }));
  const [backlog, routes, overview, failures] = await load(
    Promise.all([
      getBacklog(context, { id }),
      listRoutes(context, { destinationId: id, cursor, limit: 10 }),
      getDestinationOverview(context, { id, range }),
      listFailures(context, { destinationId: id, limit: 10 }),
    ]),
  );
  const { teamId, role } = context;
  const base = `/t/${teamId}`;
  const controlProps = { teamId, destination };
  const isMember = hasRole(role, "member");
  const mayPing = isMember && !destination.awaitingConfirmation && destination.type !== "listener";
  const eventsHref = `${base}/events?destinationId=${id}`;
  const path = `${base}/destinations/${id}`;
  const revision = {
    url: `${path}/revision?range=${overview.range}`,
    rendered: revisionOf([destination, backlog, overview]),
  };
  return (
    <>
      <PageHeader
        title={destination.name}
        breadcrumbs={[{ label: "Destinations", href: `${base}/destinations` }]}
        badge={<HealthBadge health={overview.health} />}
        description={`${kindOf(destination.type).name} · ${destination.target}`}
        actions={
          <>
            <LinkButton href={eventsHref}>View events</LinkButton>
            {isMember && <CatchUpButtons {...controlProps} />}
            {isMember && destination.status === "active" && <PauseButton {...controlProps} />}
            {isMember && <LinkButton href={`${base}/destinations/${id}/edit`}>Edit</LinkButton>}
          </>
        }
      />
      <AutoRefresh revision={revision} everyMs={3 * SECOND} />
      <StatusNotice destination={destination} action={isMember && <ResumeButton {...controlProps} />} />
      <ConfirmationNotice destination={destination} action={isMember && <MailAgainButton {...controlProps} />} />
      <ListenerNotice destination={destination} />
      <ProblemNotices problems={overview.problems} path={path} />
      <FailuresCard failures={failures} allHref={`${base}/failures`} />
      <div className="grid gap-4 lg:grid-cols-2">
        <HealthCard ping={mayPing ? ping.bind(null, teamId, { id }) : undefined}>
          <Health eventsHref={eventsHref} destination={destination} backlog={backlog} />
        </HealthCard>
        <Card title="Settings">
          <SettingsSummary destination={destination} />
        </Card>
      </div>
      {destination.type !== "listener" && <SubjectCharts of="destination" path={path} traffic={overview} />}
      {destination.type === "pull" && <PullGuide destination={destination} appUrl={context.hub.settings.APP_URL} />}
      <RoutesCard base={base} destinationId={id} routes={routes} mayAdd={isMember} />
      {hasSigningSecret(destination.type) && (
        <SigningSecret
          id={id}
          previousSecretExpiresAt={destination.previousSecretExpiresAt}
          rotate={hasRole(role, "admin") ? rotate.bind(null, teamId) : undefined}
        />
      )}
      {isMember && <DeleteCard {...controlProps} />}
    </>
  );
}
