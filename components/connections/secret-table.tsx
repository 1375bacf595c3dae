import type { ReactNode } from "react";
import { StatusBadge } from "@/components/ui/badge";
import { Code } from "@/components/ui/code-block";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { SecretView } from "@/lib/services/connections/view";

interface Props {
  secrets: SecretView[];
  /** The provider's name for a secret's label, used as a column heading. Null if its secrets have no labels. */
  labelName: string | null;
  endButton?(secret: SecretView): ReactNode;
}

const TONE = { current: "good", expiring: "warn", expired: "neutral" } as const;

export function SecretTable({ secrets, labelName, endButton }: Props) {
  const latestUse = Math.max(...secrets.map((secret) => Number(secret.lastUsedAt)));
  const head = (
    <>
      <Th>Status</Th>
      {labelName && <Th>{labelName}</Th>}
      <Th wide>Saved</Th>
      <Th>Last used</Th>
      <Th>Expires</Th>
      {endButton && (
        <Th>
          <span className="sr-only">Actions</span>
        </Th>
      )}
    </>
  );
  return (
    <Table label="Secrets" head={head}>
      {secrets.map((secret) => (
        <Tr key={secret.id}>
          <Td>
            <StatusBadge status={secret.status} tone={TONE[secret.status]} />
          </Td>
          {labelName && <Td>{secret.label ? <Code>{secret.label}</Code> : "Any"}</Td>}
          <Td wide>
            <Time value={secret.createdAt} />
          </Td>
          <Td>
            {secret.lastUsedAt ? <Time value={secret.lastUsedAt} /> : <span className="text-muted">Never</span>}
            {secret.status === "expiring" && secret.lastUsedAt?.getTime() === latestUse && (
              <span className="block text-xs font-medium text-warn">Still in use</span>
            )}
          </Td>
          <Td>{secret.expiresAt ? <Time value={secret.expiresAt} /> : <span className="text-muted">Never</span>}</Td>
          {endButton && <Td right>{secret.status !== "expired" && endButton(secret)}</Td>}
        </Tr>
      ))}
    </Table>
  );
}
