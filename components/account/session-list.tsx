import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ActionResult } from "@/lib/http/action";

interface Props {
  sessions: { id: string; browser: string; createdAt: Date; lastUsedAt: Date | null; current: boolean }[];
  endOne(input: { id: string }): Promise<ActionResult>;
  endOthers(): Promise<ActionResult>;
}

export function SessionList({ sessions, endOne, endOthers }: Props) {
  const head = (
    <>
      <Th>Browser</Th>
      <Th wide>Signed in</Th>
      <Th>Last used</Th>
      <Th>
        <span className="sr-only">Actions</span>
      </Th>
    </>
  );
  const endAll = sessions.length > 1 && (
    <ActionButton action={endOthers} done="Every other session has ended.">
      End all other sessions
    </ActionButton>
  );
  return (
    <Card flush title="Sessions" description="The browsers that are signed in to your account." actions={endAll}>
      <Table label="Sessions" head={head}>
        {sessions.map(({ id, browser, createdAt, lastUsedAt, current }) => (
          <Tr key={id}>
            <Td className="w-full font-medium">
              {browser} {current && <Badge>This browser</Badge>}
            </Td>
            <Td wide>
              <Time value={createdAt} />
            </Td>
            <Td>
              <Time value={lastUsedAt ?? createdAt} />
            </Td>
            <Td right>
              {!current && (
                <ActionButton size="sm" action={endOne.bind(null, { id })} done="The session has ended.">
                  End
                </ActionButton>
              )}
            </Td>
          </Tr>
        ))}
      </Table>
    </Card>
  );
}
