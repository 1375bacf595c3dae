"use client";

import { TriangleAlert } from "lucide-react";
import { useEffect, useState } from "react";
import { PlainShell } from "@/components/shell/plain-shell";
import { Button } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { EmptyState } from "@/components/ui/empty-state";
import { PageHeader } from "@/components/ui/page-header";

/** Asks the readiness check whether the database is the cause, and resolves to what to tell the user if it is. */
async function describeOutage(): Promise<string | undefined> {
  const response = await fetch("/api/ready");
  const { storing, error } = await response.json();
  if (storing === "spool") {
    return "The database is unavailable. Webhooks are still being accepted, and will be forwarded when it is back.";
  }
  return error?.code === "unavailable"
    ? "The database is unavailable, and webhooks get 503 until it is back."
    : undefined;
}

export default function Failed({ error }: { error: { digest?: string } }) {
  const [outage, setOutage] = useState<string>();
  useEffect(() => {
    describeOutage().then(setOutage, () => {});
  }, []);
  const again = <Button onClick={() => location.reload()}>Try again</Button>;
  return (
    <PlainShell width="max-w-3xl">
      <PageHeader title="Something went wrong" />
      <Card>
        <EmptyState icon={TriangleAlert} title="This page could not be shown" action={again}>
          {outage ?? "The hub had an internal error."}
          {!outage && error.digest && ` To find the cause, search the hub's log for ${error.digest}.`}
        </EmptyState>
      </Card>
    </PlainShell>
  );
}
