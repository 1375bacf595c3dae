"use client";

import { useState, type ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Card } from "@/components/ui/card";
import { CodeBlock } from "@/components/ui/code-block";
import { formatDuration } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import type { ActionResult } from "@/lib/http/action";
import type { PingView } from "@/lib/services/destinations/ping";

function PingResult({ ok, statusCode, error, durationMs, responseBody }: PingView) {
  const took = formatDuration(durationMs);
  return (
    <Notice role="status" tone={ok ? "good" : "bad"} title={ok ? "The ping was accepted" : "The ping failed"}>
      <p>{statusCode === null ? (error ?? `It took ${took}.`) : `The response was ${statusCode}, after ${took}.`}</p>
      {statusCode !== null && error && <p>{error}</p>}
      {responseBody && <CodeBlock code={responseBody} label="Response body" className="mt-2" copy={false} wrap />}
    </Notice>
  );
}

interface Props {
  /** Undefined when the user may not send a ping, or the destination cannot receive one. */
  ping?(): Promise<ActionResult<PingView>>;
  children: ReactNode;
}

/** The card that shows a destination's health, the button that sends a test ping, and the ping's result. */
export function HealthCard({ ping, children }: Props) {
  const [result, setResult] = useState<PingView>();
  const button = ping && (
    <ActionButton size="sm" action={ping} onDone={setResult}>
      Send a test ping
    </ActionButton>
  );
  return (
    <Card title="Health" actions={button}>
      {result && <PingResult {...result} />}
      {children}
    </Card>
  );
}
