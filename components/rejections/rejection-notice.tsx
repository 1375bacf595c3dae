import type { ReactNode } from "react";
import { isRejecting } from "@/components/connections/health";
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
  latest: RejectionView;
  action: ReactNode;
}

export function ResumeAdvice({ provider: { name, stopsSending } }: { provider: ProviderInfo }) {
  if (!stopsSending) return null;
  return (
    <p className="mt-1">
      <strong className="font-semibold">{name} may have stopped sending.</strong>{" "}
      <Prose>{`${stopsSending.when} To turn it back on: ${stopsSending.resume}`}</Prose>
    </p>
  );
}

export function RejectionNotice({ connection, provider, latest, action }: Props) {
  const rejecting = isRejecting(connection);
  const count = connection.rejectionCount;
  const title = (
    <>
      {plural(count, "request was", "requests were")} rejected{count > 1 && ", the latest"}{" "}
      <Time value={latest.receivedAt} />
    </>
  );
  return (
    <Notice tone={rejecting && latest.cause !== "verifies_now" ? "bad" : "warn"} title={title} action={action}>
      <p>
        {!rejecting && "Later requests have passed verification. "}
        <Prose>{latest.hint}</Prose>
      </p>
      {rejecting && <ResumeAdvice provider={provider} />}
    </Notice>
  );
}
