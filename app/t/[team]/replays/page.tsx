import { History } from "lucide-react";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { withQuery } from "@/components/events/filter";
import { isUnderWay, ReplayList } from "@/components/replays/replay-list";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { Pager } from "@/components/ui/pager";
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { getNames } from "@/lib/services/events/choices";
import { listReplays } from "@/lib/services/replays/read";
import { revisionOf } from "@/lib/services/revision";
import { cancel } from "./actions";

export const metadata = { title: "Replays" };

export default async function ReplaysPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const cursor = queryValue(await searchParams, "cursor");
  const [page, names] = await Promise.all([load(listReplays(context, { cursor })), getNames(context, {})]);
  const base = `/t/${context.teamId}`;
  const mayReplay = hasRole(context.role, "member");
  const pick = mayReplay && <LinkButton href={`${base}/events`}>Pick events to replay</LinkButton>;
  const revision = { url: withQuery(`${base}/replays/revision`, { cursor }), rendered: revisionOf(page) };
  return (
    <>
      <PageHeader
        title="Replays"
        description="A replay sends past events in bulk to one destination, within its rate and concurrency limits."
        actions={page.data.length > 0 && pick}
      />
      {page.data.some(isUnderWay) && <AutoRefresh revision={revision} everyMs={SECOND} />}
      <Card flush>
        {page.data.length === 0 ? (
          <EmptyState title="No replays yet" icon={History} action={pick}>
            To recover from an outage or backfill a new destination, filter the events and choose Replay. You see the
            count before anything is sent.
          </EmptyState>
        ) : (
          <ReplayList
            base={base}
            replays={page.data}
            names={names}
            cancel={mayReplay ? cancel.bind(null, context.teamId) : undefined}
          />
        )}
        <Pager nextCursor={page.nextCursor} />
      </Card>
    </>
  );
}
