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
  const body = [
    "Its URL responds with 404 from now on.",
    heldCount > 0 &&
      `${plural(heldCount, "held request")} will be kept under Rejections, and can no longer become events.`,
    rejectionCount > 0 && "Rejections that got a 401 will be permanently deleted.",
  ];
  const confirm = { title: `Delete ${name}?`, body: body.filter(Boolean).join(" "), label: "Delete" };
  return (
    <Card
      title="Delete this connection"
      description="Its secrets and routes are deleted. Its events and held requests are kept, and waiting deliveries are still sent."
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
          vendor={{ name: provider.name, addresses: provider.addresses, sendsBatches: provider.sendsBatches }}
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
