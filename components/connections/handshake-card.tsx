import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { CopyField } from "@/components/ui/copy";
import { formatCount } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { HandshakeView } from "@/lib/services/connections/handshakes";

export function HandshakeCard({ handshakes }: { handshakes: HandshakeView[] }) {
  return (
    <Card title="Handshakes" description="The vendor checks the URL with these. They are never forwarded.">
      <ul className="space-y-3 text-[13px]/5">
        {handshakes.map(({ accepted, count, receivedAt, method, status, detail, secret }) => (
          <li key={String(accepted)} className="space-y-1">
            <p className="flex flex-wrap items-center gap-x-2">
              <Badge tone={accepted ? "good" : "bad"}>{accepted ? "Accepted" : "Refused"}</Badge>
              <Time value={receivedAt} />
              <span className="text-muted">
                {method}, {status}
                {count > 1 && `, the latest of ${formatCount(count)}`}
              </span>
            </p>
            <p>{detail}</p>
            {secret && <CopyField label="Paste this token at the vendor" value={secret} />}
          </li>
        ))}
      </ul>
    </Card>
  );
}
