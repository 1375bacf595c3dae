import { ActionButton } from "@/components/ui/action-button";
import { Notice } from "@/components/ui/notice";
import type { ActionResult } from "@/lib/http/action";

export function UnconfirmedNotice({ email, mailLink }: { email: string; mailLink(): Promise<ActionResult> }) {
  const button = (
    <ActionButton size="sm" action={mailLink} done="The link is on its way.">
      Mail me the link
    </ActionButton>
  );
  return (
    <Notice title="Confirm your address" action={button}>
      Open the link that Hookyard mails to {email}, to show that the address is yours.
    </Notice>
  );
}
