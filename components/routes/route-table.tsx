import { ArrowRight } from "lucide-react";
import { Badge } from "@/components/ui/badge";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { getsSignedEvent } from "@/lib/domain/enums";
import type { RouteView } from "@/lib/services/routes/view";
import { conditionInWords } from "./condition";

export function describeMatching({ eventTypes, filter }: RouteView): string {
  const types = eventTypes?.join(", ") ?? "All events";
  return filter ? `${types} where ${filter.map(conditionInWords).join(" and ")}` : types;
}

export function describeOutput({ destinationType, transform, format }: RouteView): string {
  if (!getsSignedEvent(destinationType)) return transform === null ? "Message" : "Message, transformed";
  if (transform !== null) return format === "unified" ? "Unified, transformed" : "Transformed";
  return format === "unified" ? "Unified" : "As received";
}

interface Props {
  base: string;
  routes: RouteView[];
  /** Set on a destination's page, where every route has the same destination. */
  hideDestination?: boolean;
}

export function RouteTable({ base, routes, hideDestination }: Props) {
  const head = (
    <>
      <Th>{hideDestination ? "From" : "Route"}</Th>
      <Th>Matches</Th>
      <Th wide>Sends</Th>
    </>
  );
  return (
    <Table label="Routes" head={head}>
      {routes.map((route) => (
        <Tr key={route.id}>
          <Td className="min-w-36 wrap-anywhere lg:min-w-80">
            <RowLink href={`${base}/routes/${route.id}`}>
              {route.connectionName}
              {!hideDestination && (
                <>
                  {" "}
                  <ArrowRight aria-hidden className="inline size-3.5 text-muted" />
                  <span className="sr-only">to</span> {route.destinationName}
                </>
              )}
            </RowLink>
          </Td>
          <Td fill className="text-muted">
            {describeMatching(route)}
          </Td>
          <Td wide className="space-x-1 whitespace-nowrap">
            <Badge>{describeOutput(route)}</Badge>
            {route.synchronous && <Badge tone="info">Synchronous</Badge>}
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
