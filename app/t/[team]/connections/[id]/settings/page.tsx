import { OptionsForm } from "@/components/connections/options-form";
import { SettingsForm } from "@/components/connections/settings-form";
import { ActionButton } from "@/components/ui/action-button";
import { Card } from "@/components/ui/card";
import { plural } from "@/components/ui/format";
import { optionFieldsOf } from "@/lib/services/providers/option-fields";
import { regenerate, remove, update } from "@/app/t/[team]/connections/actions";
import { Frame, loadConnectionPage, type ConnectionPageProps, type ConnectionPageData } from "../frame";

export const metadata = { title: "Connection settings" };

function RegenerateCard({ teamId, connection: { id } }: ConnectionPageData) {
  const confirm = {
    title: "Replace the URL?",
    body: "The old URL responds with 404 immediately. Requests sent to it are not stored, so give the vendor the new URL straight away.",
    label: "Replace the URL",
  };
  const action = regenerate.bind(null, teamId, { id });
  return (
    <Card
      title="New URL"
      description="Replace the URL if it has leaked. Secrets, routes and events are not affected."
      actions={
        <ActionButton action={action} confirm={confirm} done="The new URL is under Set-up. Give it to the vendor.">
          Regenerate URL
        </ActionButton>
      }
    />
  );
}

function DeleteCard({ teamId, connection: { id, name, heldCount, rejectionCount } }: ConnectionPageData) {
  const requestCount = heldCount + rejectionCount;
  const loss =
    requestCount > 0 ? ` ${plural(requestCount, "held or rejected request")} will be permanently deleted.` : "";
  const confirm = { title: `Delete ${name}?`, body: `Its URL responds with 404 from now on.${loss}`, label: "Delete" };
  return (
    <Card
      title="Delete this connection"
      description="Its secrets, routes and rejections are deleted. Its events are kept, and their waiting deliveries are still sent."
      actions={
        <ActionButton variant="danger" action={remove.bind(null, teamId, { id })} confirm={confirm}>
          Delete connection
        </ActionButton>
      }
    />
  );
}

export default async function SettingsPage(props: ConnectionPageProps) {
  const page = await loadConnectionPage(props);
  const { teamId, connection, provider, isMember, isAdmin } = page;
  const action = update.bind(null, teamId);
  return (
    <Frame page={page}>
      <Card>
        <SettingsForm
          connection={connection}
          vendor={{ name: provider.name, addresses: provider.addresses }}
          defaultTolerance={provider.toleranceSeconds}
          action={isMember ? action : undefined}
        />
      </Card>
      {provider.hasOptions && provider.id !== "custom" && (
        <Card title={`Options of ${provider.name}`}>
          <OptionsForm
            connection={connection}
            fields={optionFieldsOf(provider.id)}
            action={action}
            readOnly={!isMember}
          />
        </Card>
      )}
      {isAdmin && <RegenerateCard {...page} />}
      {isMember && <DeleteCard {...page} />}
    </Frame>
  );
}
