"use client";

import { TriangleAlert } from "lucide-react";
import { PlainShell } from "@/components/shell/plain-shell";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";

export default function Failed({ error }: { error: { digest?: string } }) {
  const again = <Button onClick={() => location.reload()}>Try again</Button>;
  return (
    <PlainShell width="max-w-3xl">
      <PageHeader title="Something went wrong" />
      <Card>
        <EmptyState icon={TriangleAlert} title="This page could not be shown" action={again}>
          The hub had an internal error.
          {error.digest && ` To find the cause, search the hub's log for ${error.digest}.`}
        </EmptyState>
      </Card>
    </PlainShell>
  );
}
