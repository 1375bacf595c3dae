import { notFound } from "next/navigation";
import { ProviderPicker } from "@/components/connections/provider-picker";
import { SchemeForm } from "@/components/connections/scheme-form";
import { VendorFacts } from "@/components/connections/vendor-facts";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Input } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { PageHeader } from "@/components/ui/page-header";
import { Prose } from "@/components/ui/code-block";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { queryValue, type TeamPageProps } from "@/lib/http/page";
import { findProvider, providerInfo, PROVIDERS, type ProviderInfo } from "@/lib/providers";
import { optionFieldsOf } from "@/lib/services/providers/option-fields";
import { create, tryOut } from "../actions";

export const metadata = { title: "Add a connection" };

const CHOICES = PROVIDERS.map(({ id, name, group, reports }) => ({ id, name, group, reports }));

function ConnectionForm({ teamId, provider }: { teamId: string; provider: ProviderInfo }) {
  const name = (
    <Input
      name="name"
      label="Name"
      defaultValue={provider.name}
      hint="Distinguishes it from your other connections, for example by account, or as test or live."
      className="max-w-xl"
    />
  );
  if (provider.id === "custom") {
    return (
      <SchemeForm
        fields={optionFieldsOf(provider.id)}
        choices={{ requests: [], hasSecret: false }}
        create={create.bind(null, teamId)}
        tryOut={tryOut.bind(null, teamId)}
      >
        {name}
      </SchemeForm>
    );
  }
  return (
    <div className="grid items-start gap-4 xl:grid-cols-[minmax(0,1fr)_20rem]">
      <Card>
        <Form
          action={create.bind(null, teamId)}
          submit="Create connection"
          footer={<LinkButton href={`/t/${teamId}/connections/new`}>Pick another provider</LinkButton>}
        >
          <input type="hidden" name="provider" value={provider.id} />
          {name}
          <p className="text-muted">
            Next you get a URL and enter the secret. Where to give the vendor the URL:{" "}
            <Prose>{provider.setup.where}</Prose>
          </p>
        </Form>
      </Card>
      <VendorFacts provider={provider} />
    </div>
  );
}

export default async function NewConnectionPage({ params, searchParams }: TeamPageProps) {
  const { teamId, role } = await requireTeam((await params).team);
  if (!hasRole(role, "member")) notFound();
  const picked = findProvider(queryValue(await searchParams, "provider") ?? "");
  const connections = { label: "Connections", href: `/t/${teamId}/connections` };
  if (!picked) {
    return (
      <>
        <PageHeader title="Add a connection" breadcrumbs={[connections]} description="Who sends the webhooks?" />
        <ProviderPicker providers={CHOICES} />
      </>
    );
  }
  return (
    <>
      <PageHeader
        title={picked.id === "custom" ? "Connect a custom sender" : `Connect ${picked.name}`}
        breadcrumbs={[connections, { label: "Providers", href: `${connections.href}/new` }]}
        description={picked.reports}
      />
      <ConnectionForm key={picked.id} teamId={teamId} provider={providerInfo(picked.id)} />
    </>
  );
}
