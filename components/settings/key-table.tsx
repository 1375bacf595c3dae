import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ActionResult } from "@/lib/http/action";
import type { listKeys } from "@/lib/services/keys/read";

interface Props {
  keys: Awaited<ReturnType<typeof listKeys>>["data"];
  connections: { id: string; name: string }[];
  revoke(input: { id: string }): Promise<ActionResult>;
}

export function KeyTable({ keys, connections, revoke }: Props) {
  const nameOf = (id: string) => connections.find((each) => each.id === id)?.name ?? "a deleted connection";
  const head = (
    <>
      <Th>Key</Th>
      <Th wide>Created</Th>
      <Th>Last used</Th>
      <Th>
        <span className="sr-only">Actions</span>
      </Th>
    </>
  );
  return (
    <Table label="API keys" head={head}>
      {keys.map(({ id, name, hint, readOnly, createdBy, createdAt, lastUsedAt, ...limits }) => (
        <Tr key={id}>
          <Td className="w-full">
            <p className="font-medium wrap-anywhere">{name}</p>
            <code className="mr-1 text-muted">hy_…{hint}</code>{" "}
            <Badge tone={readOnly ? "neutral" : "info"}>{readOnly ? "Read-only" : "Full"}</Badge>{" "}
            {limits.expired && <Badge tone="bad">Expired</Badge>}{" "}
            {readOnly && !limits.masksUrls && <Badge tone="warn">Sees secret URLs</Badge>}
            {limits.expiresAt && !limits.expired && (
              <p className="text-muted">
                Expires <Time value={limits.expiresAt} />
              </p>
            )}
            {limits.connectionIds && (
              <p className="wrap-anywhere text-muted">Only {limits.connectionIds.map(nameOf).join(", ")}</p>
            )}
          </Td>
          <Td wide>
            <Time value={createdAt} />
            <p className="max-w-64 truncate text-muted">{createdBy}</p>
          </Td>
          <Td>{lastUsedAt ? <Time value={lastUsedAt} /> : <span className="text-muted">Never</span>}</Td>
          <Td right>
            <ActionButton
              size="sm"
              variant="danger"
              action={revoke.bind(null, { id })}
              confirm={{
                title: `Revoke ${name}?`,
                body: "API calls that use this key get 401 from now on.",
                label: "Revoke key",
              }}
              done="The key is revoked."
            >
              Revoke
            </ActionButton>
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
