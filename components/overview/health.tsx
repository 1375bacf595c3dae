import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import { formatCapped, formatCount } from "@/components/ui/format";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { OverviewView } from "@/lib/services/overview/view";
import { HealthBadge } from "./health-badge";
import { NumberedPages } from "./list-controls";

type List = OverviewView["connections" | "destinations"];
type Subject = List["data"][number];

interface Props<Listed> {
  teamId: string;
  list: Listed;
  hrefOfPage(page: number): string;
}

interface CardProps extends Omit<Props<List>, "teamId"> {
  title: string;
  /** The column headings that follow Name and Health. */
  head: ReactNode;
  children: ReactNode;
}

function HealthCard({ title, head, list, hrefOfPage, children }: CardProps) {
  const headings = (
    <>
      <Th>Name</Th>
      <Th>Health</Th>
      {head}
    </>
  );
  return (
    <Card flush title={title}>
      <Table label={title} head={headings}>
        {children}
      </Table>
      <NumberedPages label={title.toLowerCase()} list={list} hrefOfPage={hrefOfPage} />
    </Card>
  );
}

interface RowProps {
  href: string;
  subject: Subject;
  lastAt: Date | null;
  children: ReactNode;
}

function HealthRow({ href, subject: { name, health }, lastAt, children }: RowProps) {
  return (
    <Tr>
      <Td fill>
        <RowLink href={href}>{name}</RowLink>
      </Td>
      <Td>
        <HealthBadge health={health} />
      </Td>
      {children}
      <Td wide right className="text-muted">
        {lastAt ? <Time value={lastAt} /> : "Never"}
      </Td>
    </Tr>
  );
}

const headings = (names: string[]) =>
  names.map((name, index) => (
    <Th key={name} right wide={index > 0}>
      {name}
    </Th>
  ));

const cells = (values: string[]) =>
  values.map((value, index) => (
    <Td key={index} right wide={index > 0} className={value === "0" ? "text-muted" : undefined}>
      {value}
    </Td>
  ));

export function ConnectionHealth({ teamId, ...card }: Props<OverviewView["connections"]>) {
  return (
    <HealthCard {...card} title="Connections" head={headings(["Received, 24 h", "Rejected, 24 h", "Last event"])}>
      {card.list.data.map((row) => (
        <HealthRow key={row.id} href={`/t/${teamId}/connections/${row.id}`} subject={row} lastAt={row.lastEventAt}>
          {cells([row.lastDay.received, row.lastDay.rejected].map(formatCount))}
        </HealthRow>
      ))}
    </HealthCard>
  );
}

export function DestinationHealth({ teamId, ...card }: Props<OverviewView["destinations"]>) {
  const head = headings(["Backlog", "Dead letters", "Delivered, 24 h", "Last success"]);
  return (
    <HealthCard {...card} title="Destinations" head={head}>
      {card.list.data.map((row) => (
        <HealthRow key={row.id} href={`/t/${teamId}/destinations/${row.id}`} subject={row} lastAt={row.lastSuccessAt}>
          {cells([formatCapped(row.backlog), formatCapped(row.deadLetters), formatCount(row.lastDay.delivered)])}
        </HealthRow>
      ))}
    </HealthCard>
  );
}
