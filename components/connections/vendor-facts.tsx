import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import type { ProviderInfo } from "@/lib/providers";
import { senderName } from "./sender-name";
import { Prose } from "@/components/ui/code-block";

function Fact({ label, children }: { label: string; children: ReactNode }) {
  return (
    <div>
      <dt className="text-xs font-medium text-muted">{label}</dt>
      <dd className="wrap-anywhere">{children}</dd>
    </div>
  );
}

export function VendorFacts({ provider }: { provider: ProviderInfo }) {
  const { retries, timeoutSeconds, stopsSending, docsUrl, notes, unconfirmed, unchecked } = provider;
  const docs = docsUrl && (
    <a href={docsUrl} target="_blank" rel="noreferrer" className="link">
      Its docs
    </a>
  );
  return (
    <Card title={`How ${senderName(provider)} sends`} actions={docs}>
      <dl className="space-y-3 text-[13px]/5">
        <Fact label={`How long it keeps trying${unchecked.includes("retries") ? " (unconfirmed)" : ""}`}>
          {retries.keepsTrying && (
            <strong className="block font-medium first-letter:uppercase">{retries.keepsTrying}</strong>
          )}
          <Prose>{retries.policy}</Prose>
          {timeoutSeconds !== null && ` It waits ${timeoutSeconds} s for each response.`}
        </Fact>
        {stopsSending && (
          <Fact label="When it stops sending">
            <Prose>{`${stopsSending.when} ${stopsSending.resume}`}</Prose>
          </Fact>
        )}
        <Fact label="Signature">
          <Prose>{provider.signature}</Prose>
        </Fact>
        <Fact label="What a verified request proves">
          <Prose>{provider.proves}</Prose>
        </Fact>
        <Fact label="A request is a duplicate when">
          <Prose>{provider.repeatRule}</Prose>
        </Fact>
        {notes.length > 0 && (
          <Fact label="Notes">
            <Prose>{notes.join(" ")}</Prose>
          </Fact>
        )}
        {unconfirmed.length > 0 && (
          <Fact label="Not confirmed by the vendor's docs">
            <Prose>{unconfirmed.join(" ")}</Prose>
          </Fact>
        )}
      </dl>
    </Card>
  );
}
