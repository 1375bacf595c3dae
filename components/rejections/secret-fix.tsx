"use client";

import { useRouter } from "next/navigation";
import { SecretForm } from "@/components/connections/secret-form";
import { Card } from "@/components/ui/card";
import { plural } from "@/components/ui/format";
import { toast } from "@/components/ui/toast";
import type { ActionResult } from "@/lib/http/action";
import type { ProviderInfo } from "@/lib/providers";

interface Props {
  connectionId: string;
  about: ProviderInfo["secret"];
  saveAndRecover(data: FormData): Promise<ActionResult<{ recovered: number }>>;
  /** The page to open once something is recovered. */
  next: string;
}

const STILL_WRONG = "It is saved, but no rejected request passes verification with it. Check it at the vendor.";

/** Corrects a connection's secret and recovers its rejections in one step. */
export function SecretFix({ connectionId, about, saveAndRecover, next }: Props) {
  const router = useRouter();
  async function action(data: FormData): Promise<ActionResult> {
    const result = await saveAndRecover(data);
    if (!result.ok) return result;
    const { recovered } = result.value;
    if (recovered === 0) return { ok: false, error: { code: "invalid_input", field: "secret", message: STILL_WRONG } };
    toast(`Recovered ${plural(recovered, "request")}.`);
    router.push(next);
    return result;
  }
  return (
    <Card
      title="Correct the secret"
      description="All of this connection's rejected requests are then verified again. Those that pass become events, and are forwarded."
    >
      <SecretForm
        connectionId={connectionId}
        // A newly generated secret cannot verify a request that has already arrived.
        about={{ ...about, chosenByUser: false }}
        action={action}
        submit="Save and recover"
        replacing
      />
    </Card>
  );
}
