import { replay } from "@/app/t/[team]/replays/actions";
import { CatchUpDialogs } from "@/components/destinations/catch-up-dialogs";
import { ActionButton } from "@/components/ui/action-button";
import { Card } from "@/components/ui/card";
import type { DestinationView } from "@/lib/services/destinations/view";
import { mailAgain, remove, retry, update } from "../actions";

interface Props {
  teamId: string;
  destination: DestinationView;
}

export function PauseButton({ teamId, destination: { id } }: Props) {
  const action = update.bind(null, teamId, { id, status: "paused" });
  return (
    <ActionButton action={action} done="Paused. Deliveries wait until you resume it.">
      Pause
    </ActionButton>
  );
}

export function CatchUpButtons({ teamId, destination: { id, name, status } }: Props) {
  return (
    <CatchUpDialogs
      base={`/t/${teamId}`}
      destination={{ id, name, status }}
      replay={replay.bind(null, teamId)}
      countRetries={retry.bind(null, teamId, { id, dryRun: true })}
      retry={retry.bind(null, teamId, { id })}
    />
  );
}

const RESUME_WORDS: Record<string, string> = { suspended: "Resume now", disabled: "Enable" };

export function ResumeButton({ teamId, destination: { id, status } }: Props) {
  const action = update.bind(null, teamId, { id, status: "active" });
  return (
    <ActionButton
      variant="primary"
      action={action}
      done="The destination is active again, and its waiting deliveries are being sent."
    >
      {RESUME_WORDS[status] ?? "Resume"}
    </ActionButton>
  );
}

export function MailAgainButton({ teamId, destination: { id } }: Props) {
  return (
    <ActionButton action={mailAgain.bind(null, teamId, { id })} done="A new link is on its way.">
      Send the link again
    </ActionButton>
  );
}

export function DeleteCard({ teamId, destination: { id, name } }: Props) {
  const effect = "Its routes are deleted too, and its waiting deliveries are cancelled. Past deliveries are kept.";
  const confirm = { title: `Delete ${name}?`, body: `${effect} This cannot be undone.`, label: "Delete" };
  const button = (
    <ActionButton variant="danger" action={remove.bind(null, teamId, { id })} confirm={confirm}>
      Delete destination
    </ActionButton>
  );
  return <Card title="Delete this destination" description={effect} actions={button} />;
}
