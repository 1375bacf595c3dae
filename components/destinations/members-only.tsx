import { Notice } from "@/components/ui/notice";

/** Shown instead of a form when a viewer opens its URL. `what` completes the sentence "Only a member can …". */
export function MembersOnly({ what }: { what: string }) {
  return (
    <Notice title={`Only a member can ${what}`} className="max-w-3xl">
      You are a viewer in this team. Ask a member to do it, or an admin to change your role.
    </Notice>
  );
}
