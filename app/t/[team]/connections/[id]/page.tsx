import { ExpectSecret } from "@/components/connections/expect-secret";
import { HandshakeCard } from "@/components/connections/handshake-card";
import { HeldCard } from "@/components/connections/held-card";
import { OptionsForm } from "@/components/connections/options-form";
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
import { optionFieldsOf } from "@/lib/services/providers/option-fields";
import { listHeld } from "@/lib/services/rejections/held";
import { listRoutes } from "@/lib/services/routes/read";
import { addRoute, sendTest, update } from "../actions";
import { Frame, loadConnectionPage, type ConnectionPageProps } from "./frame";
import { loadSetUpState } from "./set-up-state";

export const metadata = { title: "Connection" };

export default async function ConnectionPage(props: ConnectionPageProps) {
  const page = await loadConnectionPage(props);
  const { context, teamId, connection, provider, base, isMember, isAdmin } = page;
  const connectionId = connection.id;
  const [routes, destinations, held, events, { overview, handshakes, revision }] = await Promise.all([
    listRoutes(context, { connectionId, limit: 200 }),
    listDestinations(context, { limit: 200 }),
    listHeld(context, { id: connectionId, limit: 5 }),
    listEvents(context, { connectionId, limit: 1 }),
    loadSetUpState(context, connection),
  ]);
  // Options that verification or a handshake needs belong to the set-up. Others are only under Settings.
  const setUpOptions = provider.requires?.option || provider.hasHandshake ? optionFieldsOf(provider.id) : [];
  const unreachable = whyUnreachable(connection.url);
  const awaitsVendor = connection.lastEventAt === null || connection.expectsSecretUntil;
  return (
    <Frame page={page} overview={overview}>
      <AutoRefresh
        revision={{ url: `${base}/revision`, rendered: revision }}
        everyMs={(awaitsVendor ? 3 : 10) * SECOND}
      />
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
            >
              {setUpOptions.length > 0 && (
                <OptionsForm
                  connection={connection}
                  fields={setUpOptions}
                  action={update.bind(null, teamId)}
                  readOnly={!isAdmin}
                />
              )}
              {provider.secret.learnt && (
                <ExpectSecret
                  connection={connection}
                  vendorName={provider.name}
                  toggle={
                    isAdmin
                      ? update.bind(null, teamId, { id: connectionId, expectSecret: !connection.expectsSecretUntil })
                      : undefined
                  }
                />
              )}
            </SecretStep>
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
                settingUp={connection.lastEventAt === null}
                action={sendTest.bind(null, teamId)}
              />
            )}
          </ol>
        </Card>
        <div className="min-w-0 space-y-4">
          {held.data.length > 0 && <HeldCard connection={connection} latest={held.data} />}
          {handshakes.length > 0 && <HandshakeCard handshakes={handshakes} />}
          <VendorFacts provider={provider} />
        </div>
      </div>
    </Frame>
  );
}
