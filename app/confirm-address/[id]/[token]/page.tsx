import { EntryCard } from "@/components/account/entry-card";
import { ConfirmAddress } from "@/components/destinations/confirm-address";
import { PlainShell } from "@/components/shell/plain-shell";
import { getHub } from "@/lib/hub/current";
import { findConfirmation } from "@/lib/services/destinations/confirm-address";
import { confirm } from "./actions";

export const metadata = { title: "Confirm this address", robots: { index: false } };

/** Shows a Confirm button. Opening the link does not confirm the address, because mail scanners open links too. */
export default async function ConfirmAddressPage({ params }: { params: Promise<{ id: string; token: string }> }) {
  const { id, token } = await params;
  const found = await findConfirmation(await getHub(), { id, token });
  return (
    <PlainShell width="max-w-md">
      {found ? (
        <EntryCard title="Confirm this address">
          <ConfirmAddress teamName={found.teamName} address={found.address} confirm={confirm.bind(null, id, token)} />
        </EntryCard>
      ) : (
        <EntryCard
          title="This link no longer works"
          description="It has already been used, was replaced by a newer link, or has expired. If the address is not confirmed yet, ask the team to send the link again."
        />
      )}
    </PlainShell>
  );
}
