import { notFound, redirect } from "next/navigation";
import { ProviderPicker } from "@/components/connections/provider-picker";
import { EventTypeField } from "@/components/connections/test-step";
import { AutoRefresh } from "@/components/events/auto-refresh";
import { FirstDelivery, NextSteps } from "@/components/start/first-delivery";
import { GuideHeader } from "@/components/start/guide-header";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Input } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { requireTeam } from "@/lib/auth/session";
import { SECOND } from "@/lib/base/clock";
import { hasRole } from "@/lib/domain/enums";
import { load, queryValue, type TeamPageProps } from "@/lib/http/page";
import { findProvider, providerInfo, PROVIDERS, type ProviderInfo } from "@/lib/providers";
import type { TeamContext } from "@/lib/services/context";
import { getEventPage } from "@/lib/services/events/page";
import { start } from "./actions";

export const metadata = { title: "Get started" };

const CHOICES = PROVIDERS.map(({ id, name, group, reports }) => ({ id, name, group, reports }));

function SendStep({ teamId, provider }: { teamId: string; provider: ProviderInfo }) {
  return (
    <>
      <GuideHeader step={2}>
        This creates a connection for {provider.name}, and sends a sample of its events to a test inbox in this hub.
      </GuideHeader>
      <Card className="max-w-xl">
        <Form
          action={start.bind(null, teamId)}
          submit="Send a test event"
          footer={<LinkButton href={`/t/${teamId}/start`}>Pick another provider</LinkButton>}
        >
          <input type="hidden" name="provider" value={provider.id} />
          <Input name="name" label="Name of the connection" defaultValue={provider.name} />
          <EventTypeField provider={provider} />
        </Form>
      </Card>
    </>
  );
}

async function ResultStep({ context, eventId }: { context: TeamContext; eventId: string }) {
  const { event, deliveries, revision } = await load(getEventPage(context, { id: eventId }));
  const [delivery] = deliveries;
  if (event.kind !== "test" || !event.connectionId || !delivery) notFound();
  const base = `/t/${context.teamId}`;
  return (
    <>
      <GuideHeader step={3}>Every event takes this path, and you can inspect each attempt.</GuideHeader>
      {delivery.waiting && (
        <AutoRefresh revision={{ url: `${base}/events/${event.id}/revision`, rendered: revision }} everyMs={SECOND} />
      )}
      <div className="grid items-start gap-4 xl:grid-cols-[minmax(0,1fr)_24rem]">
        <FirstDelivery base={base} event={event} delivery={delivery} />
        <NextSteps base={base} connectionId={event.connectionId} provider={providerInfo(event.provider)} />
      </div>
    </>
  );
}

export default async function StartPage({ params, searchParams }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  if (!hasRole(context.role, "member")) notFound();
  const query = await searchParams;
  const eventId = queryValue(query, "event");
  if (eventId) return <ResultStep context={context} eventId={eventId} />;

  const picked = findProvider(queryValue(query, "provider") ?? "");
  // A custom sender's signature must be described first. Its connection's page then offers the same test.
  if (picked?.id === "custom") redirect(`/t/${context.teamId}/connections/new?provider=custom`);
  if (picked) return <SendStep teamId={context.teamId} provider={providerInfo(picked.id)} />;
  return (
    <>
      <GuideHeader step={1}>Who will send you webhooks? You need no account with them yet.</GuideHeader>
      <ProviderPicker providers={CHOICES} />
    </>
  );
}
