import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { Code, CodeBlock } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import { formatBytes } from "@/components/ui/format";
import { Time } from "@/components/ui/time";
import type { RejectionDetail } from "@/lib/services/rejections/view";

export function RequestCards({ rejection, download }: { rejection: RejectionDetail; download: ReactNode }) {
  const { headers, size, body, bodyTruncated } = rejection;
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  const cut = bodyTruncated ? ". Only the beginning is shown." : "";
  return (
    <>
      <Card title="Request">
        <Details>
          <Detail label="Received">
            <Time value={rejection.receivedAt} exact />
          </Detail>
          <Detail label="Response">
            {rejection.wasHeld ? "200: it was held until there was a secret, and the vendor will not retry" : "401"}
          </Detail>
          <Detail label="Caller's address">{rejection.callerAddress ?? "Unknown"}</Detail>
          {rejection.path !== "" && (
            <Detail label="Extra path">
              <Code>{rejection.path}</Code>
            </Detail>
          )}
          <Detail label="Id">
            <Code>{rejection.id}</Code>
          </Detail>
        </Details>
      </Card>
      <Card title="Headers" description={rejection.hiddenHeaders.length > 0 && "Credentials are masked."}>
        <CodeBlock label="Headers" code={lines.join("\n")} wrap />
      </Card>
      <Card
        title="Body"
        description={size === 0 ? "Empty" : `${formatBytes(size)}, not verified${cut}`}
        actions={size > 0 && download}
      >
        {size > 0 && <CodeBlock label="Body" code={body} wrap copy={!bodyTruncated} />}
      </Card>
    </>
  );
}
