"use client";

import { useState } from "react";
import { Input, Select, Textarea } from "@/components/ui/field";
import { formatUtc } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import type { TrialView } from "@/lib/services/connections/try-scheme";
import { Prose } from "@/components/ui/code-block";

export interface TrialChoices {
  /** The connection's latest rejected and held requests. */
  requests: { id: string; state: "Rejected" | "Held"; receivedAt: Date }[];
  chosenId?: string;
  hasSecret: boolean;
}

export function TrialInputs({ requests, chosenId, hasSecret }: TrialChoices) {
  const [picked, setPicked] = useState(chosenId ?? requests[0]?.id ?? "");
  // A request leaves the list once it is recovered.
  const id = requests.some((each) => each.id === picked) ? picked : "";
  return (
    <>
      {requests.length > 0 && (
        <Select name="rejectionId" label="Request" value={id} onChange={(event) => setPicked(event.target.value)}>
          {requests.map((each) => (
            <option key={each.id} value={each.id}>
              {`${each.state} ${formatUtc(each.receivedAt)}`}
            </option>
          ))}
          <option value="">Paste a request</option>
        </Select>
      )}
      <div hidden={id !== ""} className="space-y-3">
        <Textarea
          name="request.headers"
          label="Headers"
          mono
          placeholder="X-Signature: 5f2a…"
          hint="One header per line."
        />
        <Textarea name="request.body" label="Body" mono hint="Exactly as it was sent." />
        <Input name="request.url" label="URL" optional mono hint="Needed only if the signed text contains {url}." />
      </div>
      <Input
        name="secret"
        label="Secret to try"
        optional={hasSecret}
        mono
        autoComplete="off"
        spellCheck={false}
        hint={hasSecret ? "Leave empty to use the saved secret." : "It is not saved."}
      />
    </>
  );
}

export function readTrial(data: FormData) {
  const text = (name: string) => String(data.get(name) ?? "");
  const rejectionId = text("rejectionId");
  const request = { headers: text("request.headers"), body: text("request.body"), url: text("request.url") };
  return { secret: text("secret") || undefined, ...(rejectionId ? { rejectionId } : { request }) };
}

export function TrialResult({ trial: { verifies, message, type } }: { trial: TrialView }) {
  return (
    <Notice role="status" tone={verifies ? "good" : "bad"} title={verifies ? "It verifies" : "It does not verify"}>
      <Prose>{message}</Prose> {verifies && <Prose>{`Its type is \`${type}\`.`}</Prose>}
    </Notice>
  );
}
