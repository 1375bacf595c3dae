import Link from "next/link";
import { HealthBadge } from "@/components/overview/health-badge";
import { SortHeading, type ListProps } from "@/components/overview/list-controls";
import { Badge } from "@/components/ui/badge";
import { formatCount } from "@/components/ui/format";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ConnectionList } from "@/lib/services/overview/lists";

interface Props {
  teamId: string;
  list: ListProps;
  connections: ConnectionList["data"];
}

const none = <span className="text-muted">0</span>;

export function ConnectionTable({ teamId, list, connections }: Props) {
  const head = (
    <>
      <SortHeading list={list} sort="name">
        Name
      </SortHeading>
      <Th wide>Provider</Th>
      <SortHeading list={list} sort="health">
        Health
      </SortHeading>
      <SortHeading list={list} sort="traffic" right>
        Received, 24 h
      </SortHeading>
      <SortHeading list={list} sort="failures" wide right>
        Rejected, 24 h
      </SortHeading>
      <SortHeading list={list} sort="latest" wide right>
        Last event
      </SortHeading>
    </>
  );
  return (
    <Table label="Connections" head={head}>
      {connections.map(({ id, name, providerName, unsigned, holding, health, lastDay, lastEventAt }) => (
        <Tr key={id}>
          <Td fill>
            <RowLink href={`/t/${teamId}/connections/${id}`}>{name}</RowLink>
          </Td>
          <Td wide className="whitespace-nowrap">
            {providerName} {unsigned && <Badge tone="warn">Unsigned</Badge>}
          </Td>
          <Td>
            <HealthBadge health={health} /> {holding && <Badge tone="info">Holding requests</Badge>}
          </Td>
          <Td right>{lastDay.received > 0 ? formatCount(lastDay.received) : none}</Td>
          <Td wide right>
            {lastDay.rejected > 0 ? (
              <Link
                href={`/t/${teamId}/rejections?connectionId=${id}`}
                prefetch={false}
                aria-label={`${lastDay.rejected} rejected on ${name}`}
                className="relative -m-2 inline-block p-2 font-semibold underline underline-offset-2"
              >
                {formatCount(lastDay.rejected)}
              </Link>
            ) : (
              none
            )}
          </Td>
          <Td wide right className="whitespace-nowrap text-muted">
            {lastEventAt ? <Time value={lastEventAt} /> : "Never"}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
