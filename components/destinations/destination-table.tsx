import { HealthBadge } from "@/components/overview/health-badge";
import { SortHeading, type ListProps } from "@/components/overview/list-controls";
import { formatCapped, formatCount } from "@/components/ui/format";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import { kindOf } from "@/lib/services/destinations/kinds";
import type { DestinationList } from "@/lib/services/overview/lists";

interface Props {
  base: string;
  list: ListProps;
  destinations: DestinationList["data"];
}

const mutedIfZero = (count: number) => (count === 0 ? "text-muted" : undefined);

export function DestinationTable({ base, list, destinations }: Props) {
  const head = (
    <>
      <SortHeading list={list} sort="name">
        Name
      </SortHeading>
      <SortHeading list={list} sort="health">
        Health
      </SortHeading>
      <Th right>Backlog</Th>
      <Th wide right>
        Dead letters
      </Th>
      <SortHeading list={list} sort="traffic" wide right>
        Delivered, 24 h
      </SortHeading>
      <SortHeading list={list} sort="failures" wide right>
        Failed attempts, 24 h
      </SortHeading>
      <SortHeading list={list} sort="latest" wide right>
        Last success
      </SortHeading>
    </>
  );
  return (
    <Table label="Destinations" head={head}>
      {destinations.map(({ id, name, type, target, health, backlog, deadLetters, lastDay, lastSuccessAt }) => (
        <Tr key={id}>
          <Td fill>
            <RowLink href={`${base}/destinations/${id}`}>{name}</RowLink>
            <p className="truncate text-xs text-muted">
              {kindOf(type).name} · {target}
            </p>
          </Td>
          <Td>
            <HealthBadge health={health} />
          </Td>
          <Td right className={mutedIfZero(backlog.count)}>
            {formatCapped(backlog)}
          </Td>
          <Td wide right className={mutedIfZero(deadLetters.count)}>
            {formatCapped(deadLetters)}
          </Td>
          <Td wide right className={mutedIfZero(lastDay.delivered)}>
            {formatCount(lastDay.delivered)}
          </Td>
          <Td wide right className={mutedIfZero(lastDay.failedAttempts)}>
            {formatCount(lastDay.failedAttempts)}
          </Td>
          <Td wide right className="text-muted">
            {lastSuccessAt ? <Time value={lastSuccessAt} /> : "Never"}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
