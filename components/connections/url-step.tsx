import type { ReactNode } from "react";
import { CopyField } from "@/components/ui/copy";
import type { ProviderInfo } from "@/lib/providers";
import type { ConnectionView } from "@/lib/services/connections/view";
import { isMasked } from "@/lib/services/masked-urls";
import { senderName } from "./sender-name";
import { CodeBlock, Prose } from "@/components/ui/code-block";
import { Step } from "./step";

export function UrlStep(props: { connection: ConnectionView; provider: ProviderInfo; warning: ReactNode }) {
  const { connection, provider, warning } = props;
  const called = connection.lastEventAt !== null || connection.heldCount + connection.rejectionCount > 0;
  return (
    <Step number={1} title={`Give ${senderName(provider)} this URL`} done={called}>
      {isMasked(connection.url) ? (
        <p className="text-muted">Whoever has this URL can send events to the connection, so viewers do not see it.</p>
      ) : (
        <CopyField label="Connection URL" hideLabel value={connection.url} />
      )}
      <details open={!called}>
        <summary>
          <span className="text-muted">Where it goes:</span>{" "}
          <span className="font-medium">
            <Prose>{provider.setup.where}</Prose>
          </span>
        </summary>
        <ul className="mt-1 list-disc space-y-0.5 pl-8 text-muted">
          {provider.setup.steps.map((step) => (
            <li key={step}>
              <Prose>{step}</Prose>
            </li>
          ))}
        </ul>
        {provider.setup.command && (
          <CodeBlock
            label="Command"
            wrap
            code={provider.setup.command.replaceAll("{url}", () => connection.url)}
            className="mt-2"
          />
        )}
      </details>
      {warning}
    </Step>
  );
}
