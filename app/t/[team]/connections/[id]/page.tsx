import { revisionOf } from "@/components/connections/health";
import { HeldCard } from "@/components/connections/held-card";
import { ReachWarning } from "@/components/connections/reach-warning";
import { RoutesStep } from "@/components/connections/routes-step";
import { SecretStep } from "@/components/connections/secret-step";
import { TestStep } from "@/components/connections/test-step";
import { UrlStep } from "@/components/connections/url-step";
import { VendorFacts } from "@/components/connections/vendor-facts";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { Card } from "@/components/ui/card";
import { SECOND } from "@/lib/base/clock";
import { whyUnreachable } from "@/lib/services/connections/reachability";
import { listDestinations } from "@/lib/services/destinations/read";
import { listEvents } from "@/lib/services/events/read";
import { listHeld } from "@/lib/services/rejections/held";
import { listRoutes } from "@/lib/services/routes/read";
import { addRoute, sendTest, update } from "../actions";
import { Frame, loadConnectionPage, type ConnectionPageProps } from "./frame";

export const metadata = { title: "Connection" };

export default async function ConnectionPage(props: ConnectionPageProps) {
  const page = await loadConnectionPage(props);
  const { context, teamId, connection, provider, base, isMember, isAdmin } = page;
  const connectionId = connection.id;
  const [routes, destinations, held, events] = await Promise.all([
    listRoutes(context, { connectionId, limit: 200 }),
    listDestinations(context, { limit: 200 }),
    listHeld(context, { id: connectionId, limit: 5 }),
    listEvents(context, { connectionId, limit: 1 }),
  ]);
  const unreachable = whyUnreachable(connection.url);
  return (
    <Frame page={page}>
      {connection.lastEventAt === null && (
        <AutoRefresh revision={{ url: `${base}/revision`, rendered: revisionOf(connection) }} everyMs={3 * SECOND} />
      )}
      <div className="grid items-start gap-4 xl:grid-cols-[minmax(0,1fr)_20rem]">
        <Card flush>
          <ol className="divide-y">
            <UrlStep
              connection={connection}
              provider={provider}
              warning={unreachable && <ReachWarning why={unreachable} port={context.hub.settings.PORT} />}
            />
            <SecretStep
              connection={connection}
              provider={provider}
              secretsHref={`${base}/secrets`}
              action={isAdmin ? update.bind(null, teamId) : undefined}
            />
            <RoutesStep
              teamId={teamId}
              connectionId={connectionId}
              routes={routes.data}
              destinations={destinations.data}
              action={isMember ? addRoute.bind(null, teamId) : undefined}
            />
            {isMember && (
              <TestStep
                connectionId={connectionId}
                provider={provider}
                routes={routes.data}
                done={events.data.length > 0}
                action={sendTest.bind(null, teamId)}
              />
            )}
          </ol>
        </Card>
        <div className="min-w-0 space-y-4">
          {held.data.length > 0 && <HeldCard connection={connection} latest={held.data} />}
          <VendorFacts provider={provider} />
        </div>
      </div>
    </Frame>
  );
}
