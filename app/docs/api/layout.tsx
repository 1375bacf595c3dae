import type { ReactNode } from "react";
import { ReferenceNavigation } from "@/components/api/navigation";
import { indexOf } from "@/components/api/resources";
import { PlainShell } from "@/components/shell/plain-shell";
import { buttonClass } from "@/components/ui/button";
import { loadDocument } from "./document";

export default function ApiReferenceLayout({ children }: { children: ReactNode }) {
  const download = (
    <a href="/api/v1/openapi.json" className={buttonClass()}>
      OpenAPI 3.1 document
    </a>
  );
  return (
    <PlainShell actions={download}>
      <div className="grid grid-cols-1 items-start gap-6 lg:grid-cols-[15rem_minmax(0,1fr)]">
        <ReferenceNavigation index={indexOf(loadDocument())} />
        <div className="min-w-0 space-y-4">{children}</div>
      </div>
    </PlainShell>
  );
}
