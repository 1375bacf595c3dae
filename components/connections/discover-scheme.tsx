"use client";

import Link from "next/link";
import { useState } from "react";
import { Card } from "@/components/ui/card";
import { Prose } from "@/components/ui/code-block";
import { Detail, Details } from "@/components/ui/details";
import { Input, Select } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { formatUtc, plural } from "@/components/ui/format";
import { Notice } from "@/components/ui/notice";
import type { ActionResult } from "@/lib/http/action";
import type { DiscoveryView } from "@/lib/services/connections/discover-scheme";
import type { TrialChoices } from "./trial-inputs";

interface Props extends TrialChoices {
  connectionId: string;
  /** The team's path, such as `/t/team_…`. */
  base: string;
  discover(input: {
    connectionId: string;
    rejectionId?: string;
    secret?: string;
    save: boolean;
  }): Promise<ActionResult<DiscoveryView>>;
}

const KEY_FORMS: Record<string, string> = {
  text: "Used as it is written",
  nfkd: "Normalised to Unicode NFKD",
  base64: "Decoded from base64",
  hex: "Decoded from hex",
};

function Found({ result: { options, message, type } }: { result: DiscoveryView }) {
  const { keyFormat, typeHeader, typePath, idHeader, idPath, timestampSource, toleranceSeconds } = options ?? {};
  const place = (header: unknown, path: unknown) => (header ? `the header \`${header}\`` : `the body's \`${path}\``);
  return (
    <Details>
      <Detail label="Signature">
        <Prose>{message}</Prose>
      </Detail>
      <Detail label="Secret">{KEY_FORMS[String(keyFormat)]}</Detail>
      {timestampSource !== "none" && (
        <Detail label="Timestamp">
          {toleranceSeconds
            ? `Must be within ${toleranceSeconds} seconds of arrival`
            : "Signed, and not checked for age"}
        </Detail>
      )}
      <Detail label="Type">
        <Prose>{type === "unknown" ? "None was found." : `\`${type}\`, from ${place(typeHeader, typePath)}`}</Prose>
      </Detail>
      <Detail label="Id">
        <Prose>{idHeader || idPath ? `From ${place(idHeader, idPath)}` : "None was found."}</Prose>
      </Detail>
    </Details>
  );
}

function BuiltInProviders({ base, providers }: { base: string; providers: DiscoveryView["providers"] }) {
  return (
    <p>
      These providers verify the request too. If one is your sender, a connection of its own also knows its events:{" "}
      {providers.map(({ id, name }, index) => (
        <span key={id}>
          {index > 0 && ", "}
          <Link href={`${base}/connections/new?provider=${id}`} className="link">
            {name}
          </Link>
        </span>
      ))}
      .
    </p>
  );
}

/** Works out a custom connection's scheme from a stored request, and saves it with one more click. */
export function DiscoverScheme({ connectionId, base, requests, chosenId, hasSecret, discover }: Props) {
  const [result, setResult] = useState<DiscoveryView>();

  async function submit(data: FormData) {
    const text = (name: string) => String(data.get(name) ?? "") || undefined;
    const save = data.get("intent") === "save";
    const response = await discover({ connectionId, rejectionId: text("rejectionId"), secret: text("secret"), save });
    setResult(response.ok ? response.value : undefined);
    return response;
  }

  const title = "Work out the scheme";
  if (result && result.recovered !== null) {
    return (
      <Card title={title}>
        <Notice role="status" tone="good" title="The scheme is saved">
          {plural(result.recovered, "waiting request")} passed verification.{" "}
          <Link href={`${base}/events?connectionId=${connectionId}`} className="link">
            See the events
          </Link>
        </Notice>
      </Card>
    );
  }
  if (requests.length === 0) {
    const description =
      "Give the sender this connection's URL and have it send one request. Hookyard can then work out the scheme from that request and the secret.";
    return <Card title={title} description={description} />;
  }
  return (
    <Card title={title} description="Hookyard tries the usual schemes on one request until its signature matches.">
      <Form action={submit} label={title}>
        <div onChange={() => setResult(undefined)} className="grid items-start gap-4 sm:grid-cols-2">
          <Select name="rejectionId" label="From the request" defaultValue={chosenId ?? requests[0]?.id}>
            {requests.map(({ id, state, receivedAt }) => (
              <option key={id} value={id}>{`${state} ${formatUtc(receivedAt)}`}</option>
            ))}
          </Select>
          <Input
            name="secret"
            label="The sender's secret"
            optional={hasSecret}
            hint={hasSecret ? "Leave empty to use the saved secret." : undefined}
            autoComplete="off"
            spellCheck={false}
            mono
          />
        </div>
        {result && (
          <div role="status" className="space-y-3">
            {result.found ? <Found result={result} /> : <Notice tone="warn">{result.message}</Notice>}
            {result.providers.length > 0 && <BuiltInProviders base={base} providers={result.providers} />}
          </div>
        )}
        {result?.found ? (
          <Submit name="intent" value="save">
            Save it and recover what is waiting
          </Submit>
        ) : (
          <Submit>Work it out</Submit>
        )}
      </Form>
    </Card>
  );
}
