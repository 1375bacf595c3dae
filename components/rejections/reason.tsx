import { StatusBadge } from "@/components/ui/badge";
import type { Cause } from "@/lib/services/rejections/finding";
import type { RejectionView } from "@/lib/services/rejections/view";

export const CAUSE_TITLES: Record<Cause, string> = {
  verifies_now: "Ready to recover",
  address: "The address is not allowed",
  credentials: "The credentials are wrong",
  other_connection: "It belongs to another connection",
  expired_secret: "The vendor still uses an expired secret",
  clock: "The timestamp is outside the tolerance",
  other_provider: "It seems to come from another provider",
  signature_missing: "It is not signed",
  no_secret: "There is no secret",
  vendor_key: "The vendor's public key did not verify it",
  token_reused: "Its token came with another body before",
  key_label: "It is signed with a different key",
  signature_mismatch: "The secret is probably wrong",
  connection_deleted: "Its connection was deleted",
  unexamined: "Open it to see why",
};

export function ReasonBadge({ rejection }: { rejection: Pick<RejectionView, "reason" | "cause" | "junk"> }) {
  if (rejection.cause === "verifies_now") return <StatusBadge status="verifies_now" tone="good" />;
  return <StatusBadge status={rejection.reason} tone={rejection.junk ? "neutral" : "bad"} />;
}
