import type { ComponentProps } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Time } from "@/components/ui/time";
import type { ConnectionView } from "@/lib/services/connections/view";

interface Props {
  connection: ConnectionView;
  vendorName: string;
  /** Starts or stops waiting, whichever applies. Undefined when the user may do neither. */
  toggle?: ComponentProps<typeof ActionButton>["action"];
}

/** For a vendor that sends the secret in a handshake, which is taken only while the user expects it. */
export function ExpectSecret({ connection: { expectsSecretUntil }, vendorName, toggle }: Props) {
  return (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
      <p className="text-muted">
        {expectsSecretUntil ? (
          <>
            Waiting for {vendorName} to send the secret, until <Time value={expectsSecretUntil} exact />. Create the
            webhook now.
          </>
        ) : (
          `${vendorName} sends the secret when a webhook is created. It is saved only while this connection waits for one.`
        )}
      </p>
      {toggle && (
        <ActionButton action={toggle}>{expectsSecretUntil ? "Stop waiting" : "Wait for a secret"}</ActionButton>
      )}
    </div>
  );
}
