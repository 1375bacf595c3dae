"use client";

import { usePathname } from "next/navigation";
import { LinkButton } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";

/** Tells an admin, on every page but the one with the review, that former members have left something behind. */
export function DepartureNotice({ teamId, emails }: { teamId: string; emails: string[] }) {
  const href = `/t/${teamId}/settings/members`;
  if (usePathname() === href || emails.length === 0) return null;
  const who = emails.length > 1 ? `${emails[0]} and ${emails.length - 1} more` : emails[0];
  const review = (
    <LinkButton size="sm" href={href} prefetch={false}>
      Review them
    </LinkButton>
  );
  return (
    <Notice tone="warn" title={`Keys, destinations or routes made by ${who} still work`} action={review}>
      Their access to the team has changed since. Decide what to end and what to keep.
    </Notice>
  );
}
