import { CircleCheck } from "lucide-react";
import { FailureList } from "@/components/overview/failures";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";
import { requireTeam } from "@/lib/auth/session";
import type { TeamPageProps } from "@/lib/http/page";
import { listFailures } from "@/lib/services/failures/list";

export const metadata = { title: "Failures" };

export default async function FailuresPage({ params }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const failures = await listFailures(context, { limit: 200 });
  return (
    <>
      <PageHeader
        title="Failures"
        description="Deliveries that are retrying or have failed, and rejected requests, grouped by cause. The largest group comes first."
      />
      <Card flush>
        {failures.total > 0 ? (
          <FailureList failures={failures} />
        ) : (
          <EmptyState
            icon={CircleCheck}
            title="No failures"
            action={
              <LinkButton href={`/t/${context.teamId}/events?routed=false`}>See events that were not routed</LinkButton>
            }
          >
            If an event is missing, it may be that no route took it, or that its destination is paused.
          </EmptyState>
        )}
      </Card>
    </>
  );
}
