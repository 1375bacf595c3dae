import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { ShipmentView } from "@/lib/services/shipments/view";
import { ShipmentBadge } from "./status";

interface Props {
  label: string;
  teamId: string;
  shipments: ShipmentView[];
  providerName(id: string): string;
}

/** Summarises the latest timeline entry that has the shipment's current status. */
function latestUpdateOf({ status, timeline }: ShipmentView): string {
  const entry = timeline.findLast((each) => each.status === status);
  if (!entry) return "";
  const { reason, place, proof, providerStatus } = entry;
  const signed = proof?.signedBy && `Signed by ${proof.signedBy}`;
  return [reason, signed, place].filter(Boolean).join(" · ") || (providerStatus === status ? "" : providerStatus);
}

export function ShipmentTable({ label, teamId, shipments, providerName }: Props) {
  const head = (
    <>
      <Th>Reference</Th>
      <Th>Status</Th>
      <Th wide>Order</Th>
      <Th wide>Latest update</Th>
      <Th wide>Reported by</Th>
      <Th right>Updated</Th>
    </>
  );
  return (
    <Table label={label} head={head}>
      {shipments.map((shipment) => (
        <Tr key={shipment.id}>
          <Td>
            <div className="font-mono max-sm:wrap-anywhere sm:w-48 sm:truncate">
              <RowLink href={`/t/${teamId}/shipments/${shipment.id}`}>{shipment.reference}</RowLink>
            </div>
          </Td>
          <Td>
            <div className="lg:w-32">
              <ShipmentBadge status={shipment.status} />
            </div>
          </Td>
          <Td wide>
            <div className="w-24 truncate">{shipment.orderReference}</div>
          </Td>
          <Td wide fill className="text-muted">
            {latestUpdateOf(shipment)}
          </Td>
          <Td wide>
            <div className="w-32 truncate text-muted">{shipment.providers.map(providerName).join(", ")}</div>
          </Td>
          <Td right className={shipment.silent ? "font-medium text-warn" : "text-muted"}>
            <div className="lg:w-24">
              <Time value={shipment.latestAt} />
              {shipment.silent && <span className="sr-only">, silent</span>}
            </div>
          </Td>
        </Tr>
      ))}
    </Table>
  );
}
