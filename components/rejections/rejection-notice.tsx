import type { ReactNode } from "react";
import { plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import { Prose } from "@/components/ui/code-block";
import { Time } from "@/components/ui/time";
import type { ProviderInfo } from "@/lib/providers";
import type { ConnectionView } from "@/lib/services/connections/view";
import type { RejectionView } from "@/lib/services/rejections/view";

interface Props {
  connection: ConnectionView;
  provider: ProviderInfo;
  /** The latest rejection that may be genuine, or else the latest junk. */
  latest: RejectionView;
  action: ReactNode;
}

export function ResumeAdvice({ provider: { name, stopsSending } }: { provider: ProviderInfo }) {
  if (!stopsSending) return null;
  return (
    <p className="mt-1">
      <strong className="font-semibold">If no more events arrive, {name} may have stopped sending.</strong>{" "}
      <Prose>{`${stopsSending.when} To turn it back on: ${stopsSending.resume}`}</Prose>
    </p>
  );
}

export function RejectionNotice({ connection, provider, latest, action }: Props) {
  const { rejectionCount: count, lastEventAt } = connection;
  const nothingSince = lastEventAt === null || latest.receivedAt >= lastEventAt;
  const tone = nothingSince && latest.cause !== "verifies_now" ? "bad" : "warn";
  const title = (
    <>
      {plural(count, "request was", "requests were")} rejected{count > 1 && ", the latest"}{" "}
      <Time value={latest.receivedAt} />
    </>
  );
  return (
    <Notice tone={latest.junk ? "neutral" : tone} title={title} action={action}>
      <p>
        {latest.junk && "A request with no signature is probably junk. "}
        <Prose>{latest.hint}</Prose>
        {!nothingSince && " Other requests have passed verification since, so check before you change anything."}
        {!latest.junk && " Recovering verifies the rejected requests again, and forwards those that pass."}
      </p>
      {nothingSince && !latest.junk && <ResumeAdvice provider={provider} />}
    </Notice>
  );
}
