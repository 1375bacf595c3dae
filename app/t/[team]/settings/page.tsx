import { StorageUse } from "@/components/settings/storage-use";
import { ActionButton } from "@/components/ui/action-button";
import { Card } from "@/components/ui/card";
import { Input } from "@/components/ui/field";
import { Form } from "@/components/ui/form";
import { FormDialog } from "@/components/ui/form-dialog";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { load, type TeamPageProps } from "@/lib/http/page";
import { deleteTeam } from "@/lib/services/teams/delete";
import { getTeam } from "@/lib/services/teams/read";
import { MAX_RETENTION_DAYS, updateTeam } from "@/lib/services/teams/update";
import { destroyTeam, leave, saveStorage, saveTeam } from "./actions";

export const metadata = { title: "Team settings" };

export default async function TeamSettingsPage({ params }: TeamPageProps) {
  const context = await requireTeam((await params).team);
  const team = await load(getTeam(context, {}));
  const mayEdit = hasRole(context.role, updateTeam.role);
  return (
    <>
      <Card title="Name and retention" description={!mayEdit && "An admin can change these."}>
        <Form action={saveTeam.bind(null, team.id)} submit={mayEdit ? "Save" : undefined} done="The team is saved.">
          <Input name="name" label="Name" defaultValue={team.name} disabled={!mayEdit} className="max-w-md" />
          <Input
            name="retentionDays"
            label="Retention in days"
            inputMode="numeric"
            defaultValue={team.retentionDays}
            disabled={!mayEdit}
            className="max-w-md"
            hint={`From 1 to ${MAX_RETENTION_DAYS}. Older events are permanently deleted, unless a delivery is still waiting.`}
          />
        </Form>
      </Card>
      <StorageUse team={team} save={mayEdit ? saveStorage.bind(null, team.id) : undefined} />
      <Card
        title="Leave the team"
        description="You lose access at once, and need a new invitation to come back."
        actions={
          <ActionButton
            variant="danger"
            action={leave.bind(null, team.id)}
            confirm={{ title: `Leave ${team.name}?`, body: "You lose access at once.", label: "Leave team" }}
          >
            Leave team
          </ActionButton>
        }
      />
      {hasRole(context.role, deleteTeam.role) && (
        <Card
          title="Delete the team"
          description="Its URLs and keys stop working, and all its events are removed."
          actions={
            <FormDialog
              variant="danger"
              label="Delete team"
              title={`Delete ${team.name}?`}
              description="Vendors get 404, waiting deliveries are dropped, and every event is removed. This cannot be undone."
              action={destroyTeam.bind(null, team.id)}
            >
              <Input name="name" label="Type the team's name" autoComplete="off" />
            </FormDialog>
          }
        />
      )}
    </>
  );
}
