import type { FormProps } from "@/components/ui/form";
import { RowLink, Table, Td, Th, Tr } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import { statusEntryOf, type ShipmentView } from "@/lib/services/shipments/view";
import { HandleDialog } from "./handling";
import { ShipmentBadge } from "./status";

interface Props {
  label: string;
  teamId: string;
  shipments: ShipmentView[];
  providerName(id: string): string;
  /** The action that marks an exception as handled. A viewer has none. */
  handle?: FormProps<unknown>["action"];
}

/** Summarises the entry that gave the shipment its status, or gives the note on a handled exception. */
function latestUpdateOf(shipment: ShipmentView): string {
  const { status, handled, handling } = shipment;
  if (handled && handling?.note) return `${handling.by}: ${handling.note}`;
  const entry = statusEntryOf(shipment);
  if (!entry) return "";
  const { reason, place, proof, providerStatus } = entry;
  const signed = proof?.signedBy && `Signed by ${proof.signedBy}`;
  return [reason, signed, place].filter(Boolean).join(" · ") || (providerStatus === status ? "" : providerStatus);
}

export function ShipmentTable({ label, teamId, shipments, providerName, handle }: Props) {
  const isOpen = ({ status, handled }: ShipmentView) => status === "exception" && !handled;
  // The buttons take the place of the carrier's column, since there is no room for both.
  const action = shipments.some(isOpen) ? handle : undefined;
  const head = (
    <>
      <Th>Reference</Th>
      <Th>Status</Th>
      <Th wide>Order</Th>
      <Th wide>Latest update</Th>
      {!action && <Th wide>Carrier or provider</Th>}
      <Th right>Updated</Th>
      {action && (
        <Th wide>
          <span className="sr-only">Actions</span>
        </Th>
      )}
    </>
  );
  return (
    <Table label={label} head={head}>
      {shipments.map((shipment) => (
        <Tr key={shipment.id}>
          <Td>
            <div className="font-mono max-sm:text-xs max-sm:wrap-anywhere sm:w-48 sm:truncate">
              <RowLink href={`/t/${teamId}/shipments/${shipment.id}`}>{shipment.reference}</RowLink>
            </div>
          </Td>
          <Td>
            <div className="lg:w-32">
              <ShipmentBadge status={shipment.status} handled={shipment.handled} />
            </div>
          </Td>
          <Td wide>
            <div className="w-24 truncate">{shipment.orderReference}</div>
          </Td>
          <Td wide fill className="text-muted">
            {latestUpdateOf(shipment)}
          </Td>
          {!action && (
            <Td wide>
              <div className="w-32 truncate text-muted">
                {shipment.carrier ?? shipment.providers.map(providerName).join(", ")}
              </div>
            </Td>
          )}
          <Td right className={shipment.silent ? "font-medium text-warn" : "text-muted"}>
            <div className="lg:w-24">
              <Time value={shipment.latestAt} />
              {shipment.silent && <span className="sr-only">, silent</span>}
            </div>
          </Td>
          {action && (
            <Td wide>
              <div className="relative z-10 -my-1">
                {isOpen(shipment) && <HandleDialog small shipment={shipment} action={action} />}
              </div>
            </Td>
          )}
        </Tr>
      ))}
    </Table>
  );
}
