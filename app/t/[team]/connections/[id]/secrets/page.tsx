import { CredentialsCard } from "@/components/connections/credentials-card";
import { SecretForm } from "@/components/connections/secret-form";
import { SecretTable } from "@/components/connections/secret-table";
import { ActionButton } from "@/components/ui/action-button";
import { Card } from "@/components/ui/card";
import type { SecretView } from "@/lib/services/connections/view";
import { end, update } from "@/app/t/[team]/connections/actions";
import { Frame, loadConnectionPage, type ConnectionPageProps, type ConnectionPageData } from "../frame";

export const metadata = { title: "Secrets" };

function UnsignedCard({ teamId, connection: { id, unsigned }, isMember, isAdmin }: ConnectionPageData) {
  const toggle = update.bind(null, teamId, { id, unsigned: !unsigned });
  if (unsigned) {
    return (
      <Card
        title="Unsigned requests are accepted"
        description="Signatures are not checked, and events are marked as unverified. Saving a secret turns this off."
        actions={
          isMember && (
            <ActionButton action={toggle} done="Requests are held until there is a secret.">
              Require a signature
            </ActionButton>
          )
        }
      />
    );
  }
  const confirm = {
    title: "Accept unsigned requests?",
    body: "Anyone who knows the URL can then create events, unless you require credentials or restrict the allowed addresses. The saved secrets expire immediately. Held and rejected requests are not released.",
    label: "Accept unsigned requests",
  };
  return (
    <Card
      title="Unsigned requests are rejected"
      description="For a vendor that cannot sign, verification can be turned off. Its events are then marked as unverified."
      actions={
        isAdmin && (
          <ActionButton action={toggle} variant="danger" confirm={confirm}>
            Turn verification off
          </ActionButton>
        )
      }
    />
  );
}

export default async function SecretsPage(props: ConnectionPageProps) {
  const page = await loadConnectionPage(props);
  const { teamId, connection, provider, isAdmin } = page;
  const { id, secrets } = connection;
  const live = secrets.filter((secret) => secret.status !== "expired").length;
  const action = update.bind(null, teamId);

  const endButton = (secret: SecretView) => (
    <ActionButton
      size="sm"
      action={end.bind(null, teamId, { id, secretId: secret.id })}
      done="The secret has expired."
      confirm={{
        title: "Expire this secret now?",
        body:
          live > 1
            ? "Requests signed with it are rejected from now on."
            : "This is the only valid secret, so no signature can be verified until another is saved.",
        label: "Expire the secret",
      }}
    >
      Expire now
    </ActionButton>
  );
  const removeButton = (kind: "basic" | "token", name: string) => (
    <ActionButton
      size="sm"
      aria-label={`Remove: ${name}`}
      action={update.bind(null, teamId, { id, credentials: { [kind]: null } })}
      done={`${name} is no longer required.`}
      confirm={{
        title: `${name}: stop requiring it?`,
        body: "Requests without it will then pass this check.",
        label: "Remove",
      }}
    >
      Remove
    </ActionButton>
  );

  return (
    <Frame page={page}>
      <Card
        title="Secrets"
        description={
          secrets.length === 0
            ? "None is saved yet."
            : "Their values are never shown. Expired secrets are kept only to diagnose rejections."
        }
        flush
      >
        {secrets.length > 0 && (
          <SecretTable
            secrets={secrets}
            labelName={provider.secret.label}
            endButton={isAdmin ? endButton : undefined}
          />
        )}
        <div className="space-y-3 p-4 not-first:border-t">
          {isAdmin ? (
            <SecretForm connectionId={id} about={provider.secret} action={action} replacing={live > 0} />
          ) : (
            <p className="text-muted">Only an admin can save secrets and credentials.</p>
          )}
        </div>
      </Card>
      <CredentialsCard
        connection={connection}
        provider={provider}
        edit={isAdmin ? { action, removeButton } : undefined}
      />
      <UnsignedCard {...page} />
    </Frame>
  );
}
