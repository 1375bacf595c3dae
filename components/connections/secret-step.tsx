import Link from "next/link";
import type { ReactNode } from "react";
import { Prose } from "@/components/ui/code-block";
import type { FormProps } from "@/components/ui/form";
import type { ProviderInfo } from "@/lib/providers";
import type { ConnectionView } from "@/lib/services/connections/view";
import { SecretForm } from "./secret-form";
import { Step } from "./step";

interface Props {
  connection: ConnectionView;
  provider: ProviderInfo;
  secretsHref: string;
  /** Undefined when the user may not save a secret. */
  action?: FormProps<unknown>["action"];
  /** What else this provider needs in this step, such as its options. */
  children?: ReactNode;
}

function stateOf({ status, unsigned, secrets }: ConnectionView, { secret, requires }: ProviderInfo): string {
  if (status === "awaiting_secret") {
    return `Until an admin ${requires ? "completes this step" : "saves the secret"}, requests are held and not forwarded.`;
  }
  if (unsigned) return "Signatures are not checked, and events are marked as unverified.";
  const live = secrets.filter((secret) => secret.status !== "expired").length;
  if (live === 0 && !secret.needed) return "Requests are verified with the vendor's public keys.";
  if (live === 0) return "Requests are verified by their credentials.";
  return live === 1 ? "The secret is saved, and every request is verified." : `${live} secrets are valid at present.`;
}

function titleOf({ secret }: ProviderInfo): string {
  if (secret.learnt) return "Receive the secret";
  return secret.needed ? "Enter the secret" : "Say whose events to accept";
}

export function SecretStep({ connection, provider, secretsHref, action, children }: Props) {
  const { secret, requires } = provider;
  const isTyped = secret.needed && !secret.learnt;
  const done = connection.status === "active";
  const link = (words: string) => (
    <Link href={secretsHref} className="link">
      {words}
    </Link>
  );
  const state = (
    <p className="text-muted">
      {stateOf(connection, provider)} {done && link(action ? "Manage secrets" : "See secrets")}
    </p>
  );
  return (
    <Step number={2} title={titleOf(provider)} done={done}>
      {requires && !done && (
        <p>
          <Prose>{requires.reason}</Prose>{" "}
          {requires.credentials && link(`${requires.option ? "Or require" : "First require"} a token or Basic auth`)}
        </p>
      )}
      {children}
      {action && isTyped ? (
        <SecretForm
          connectionId={connection.id}
          about={provider.secret}
          action={action}
          instead={done ? state : undefined}
        />
      ) : (
        state
      )}
      {action && isTyped && !done && (
        <p className="text-xs text-muted">
          No secret yet? Requests are held until there is one, and a test event needs none.{" "}
          {(provider.secret.optional || provider.acceptsCredentialsAlone) && link("Other ways to verify")}
        </p>
      )}
    </Step>
  );
}
