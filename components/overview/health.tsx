import type { ReactNode } from "react";
import { StatusBadge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { formatCapped, formatCount } from "@/components/ui/format";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Tone } from "@/components/ui/styles";
import type { OverviewView } from "@/lib/services/overview/view";

type List = OverviewView["connections" | "destinations"];
type Subject = List["data"][number];

const LOOKS: Partial<Record<Subject["health"], { tone: Tone; word?: string }>> = {
  refusing: { tone: "bad" },
  rejecting: { tone: "bad", word: "Has rejections" },
  failing: { tone: "warn" },
  silent: { tone: "warn" },
  unconfirmed: { tone: "warn" },
  unrouted: { tone: "neutral", word: "No route" },
  idle: { tone: "neutral", word: "No traffic yet" },
};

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

function HealthCard({ title, head, list: { total, page, pages }, hrefOfPage, children }: CardProps) {
  const pageLink = (label: string, to: number) => (
    <LinkButton size="sm" href={hrefOfPage(to)} scroll={false} prefetch={false}>
      {label}
    </LinkButton>
  );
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
      {(pages > 1 || page > 1) && (
        <nav aria-label={`Pages of ${title.toLowerCase()}`} className="flex items-center gap-2 border-t px-4 py-2">
          <span className="flex-1 text-xs text-muted">
            Page {page} of {pages}: {formatCount(total)} in all, the worst first
          </span>
          {page > 1 && pageLink("Previous", Math.min(page - 1, pages))}
          {page < pages && pageLink("Next", page + 1)}
        </nav>
      )}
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
        <StatusBadge status={health} tone={LOOKS[health]?.tone}>
          {LOOKS[health]?.word}
        </StatusBadge>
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
  const head = headings(["Backlog", "Dead letters", "Delivered, 24 h", "Last delivery"]);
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
