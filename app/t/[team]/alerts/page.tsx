import { BellOff } from "lucide-react";
import { AlertList } from "@/components/alerts/alert-list";
import { RecipientsCard } from "@/components/alerts/recipients-card";
import { RulesCard } from "@/components/alerts/rules-card";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import { loadOrExplain, queryValue, type TeamPageProps } from "@/lib/http/page";
import { listAlerts } from "@/lib/services/alerts/list";
import { listRecipients } from "@/lib/services/alerts/recipients";
import { revisionOf } from "@/lib/services/revision";
import { setRecipient } from "./actions";

export const metadata = { title: "Alerts" };

export default async function AlertsPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const { teamId } = context;
  const query = await searchParams;
  const openCursor = queryValue(query, "openCursor");
  const [open, ended, recipients] = await Promise.all([
    loadOrExplain(listAlerts(context, { status: "open", cursor: openCursor })),
    loadOrExplain(listAlerts(context, { status: "ended", limit: 20, cursor: queryValue(query, "cursor") })),
    listRecipients(context, {}),
  ]);
  const problem = open.problem ?? ended.problem;
  const choose = hasRole(context.role, "member") ? setRecipient.bind(null, teamId) : undefined;
  return (
    <>
      <PageHeader
        title="Alerts"
        description="An alert sends one message when a problem starts, and one when it ends."
      />
      {open.value && !openCursor && (
        <AutoRefresh
          revision={{ url: `/t/${teamId}/alerts/revision?status=open`, rendered: revisionOf(open.value) }}
          everyMs={5 * SECOND}
        />
      )}
      {problem && <Notice tone="bad">{problem}</Notice>}
      <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_24rem]">
        <div className="min-w-0 space-y-5">
          {open.value && (
            <Card flush title="Open">
              {open.value.data.length > 0 ? (
                <AlertList teamId={teamId} label="Open alerts" alerts={open.value.data} />
              ) : (
                <EmptyState icon={BellOff} title="No open alerts">
                  {recipients.data.some(({ receivesAlerts }) => receivesAlerts)
                    ? "New alerts appear here, and are sent to the destinations that you chose."
                    : "Choose a destination for alerts, so that you are notified without having to check this page."}
                </EmptyState>
              )}
              <Pager param="openCursor" nextCursor={open.value.nextCursor} />
            </Card>
          )}
          {ended.value && ended.value.data.length > 0 && (
            <Card flush title="Ended">
              <AlertList teamId={teamId} label="Ended alerts" alerts={ended.value.data} />
              <Pager nextCursor={ended.value.nextCursor} />
            </Card>
          )}
        </div>
        <div className="min-w-0 space-y-5">
          <RecipientsCard teamId={teamId} recipients={recipients} choose={choose} />
          <RulesCard />
        </div>
      </div>
    </>
  );
}
