import { Search } from "lucide-react";
import Form from "next/form";
import { withQuery } from "@/components/events/filter";
import { statusWord } from "@/components/ui/badge";
import { Button, LinkButton } from "@/components/ui/button";
import { ChipLink } from "@/components/ui/chip-link";
import { Input, Select } from "@/components/ui/field";
import { formatCapped } from "@/components/ui/format";
import { SHIPMENT_STATUSES } from "@/lib/domain/shipments";
import { SHIPMENT_COUNT_CAP, type ShipmentCounts } from "@/lib/services/shipments/count";
import { DayField } from "./day-field";
import type { ShipmentQuery } from "./query";

interface Props {
  path: string;
  query: ShipmentQuery;
}

export function ShipmentSearch({ path, query, carriers }: Props & { carriers: string[] }) {
  const { reference, search, carrier, from, to, ...view } = query;
  const listed = carriers.find((each) => each.toLowerCase() === carrier?.toLowerCase());
  const choices = carrier && !listed ? [carrier, ...carriers] : carriers;
  return (
    <Form
      key={withQuery(path, query)}
      action={path}
      prefetch={false}
      role="search"
      aria-label="Shipments"
      className="flex flex-wrap items-end gap-2"
    >
      {Object.entries(view).map(
        ([name, value]) => value && <input key={name} type="hidden" name={name} value={value} />,
      )}
      <Input
        type="search"
        name="search"
        label="Tracking or order number"
        placeholder="The whole number, or its end"
        defaultValue={search ?? reference}
        spellCheck={false}
        className="flex-[3_1_14rem]"
      />
      <Select
        name="carrier"
        label="Carrier"
        defaultValue={listed ?? carrier}
        className="flex-[1_1_9rem] max-sm:basis-full"
      >
        <option value="">Any</option>
        {choices.map((each) => (
          <option key={each}>{each}</option>
        ))}
      </Select>
      <DayField name="from" label="Updated from" initial={from} />
      <DayField name="to" label="Through" initial={to} />
      <Button type="submit">
        <Search aria-hidden /> Search
      </Button>
      {(reference || search || carrier || from || to) && <LinkButton href={withQuery(path, view)}>Clear</LinkButton>}
    </Form>
  );
}

export const shipmentCount = (count: number): string =>
  formatCapped({ count: Math.min(count, SHIPMENT_COUNT_CAP), more: count > SHIPMENT_COUNT_CAP });

const VIEWS: { name: keyof ShipmentCounts; label: string; query: ShipmentQuery }[] = [
  { name: "unhandled", label: "To handle", query: { handled: "false" } },
  { name: "silent", label: "Silent", query: { silent: "true" } },
  ...SHIPMENT_STATUSES.map((status) => ({ name: status, label: statusWord(status), query: { status } })),
];

/**
 * Links that pick a status and keep the other filters. A status that no shipment has is hidden. The counts are those of
 * the whole team, so they are shown only while no other filter is set.
 */
export function StatusFilter({ path, query, counts }: Props & { counts: ShipmentCounts }) {
  const { status, silent, handled, ...others } = query;
  const current = withQuery(path, { status, silent, handled });
  const narrowed = Object.values(others).some(Boolean);
  const chip = (label: string, view: ShipmentQuery, count?: number) => (
    <ChipLink key={label} href={withQuery(path, { ...others, ...view })} current={withQuery(path, view) === current}>
      {label}{" "}
      {count !== undefined && !narrowed && <span className="font-normal text-muted">{shipmentCount(count)}</span>}
    </ChipLink>
  );
  return (
    <nav aria-label="Statuses" className="flex flex-wrap gap-1.5">
      {chip("All", {})}
      {VIEWS.filter((view) => counts[view.name] > 0 || withQuery(path, view.query) === current).map((view) =>
        chip(view.label, view.query, counts[view.name]),
      )}
    </nav>
  );
}
