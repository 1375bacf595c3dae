import Link from "next/link";
import { HandleDialog, HandlingNotice } from "@/components/shipments/handling";
import { ShipmentBadge } from "@/components/shipments/status";
import { Timeline } from "@/components/shipments/timeline";
import { ActionButton } from "@/components/ui/action-button";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { CopyButton } from "@/components/ui/copy";
import { Detail, Details } from "@/components/ui/details";
import { Notice } from "@/components/ui/notice";
import { PageHeader } from "@/components/ui/page-header";
import { Time } from "@/components/ui/time";
import { requireTeam } from "@/lib/auth/session";
import { hasRole } from "@/lib/domain/enums";
import { SILENT_AFTER_DAYS } from "@/lib/domain/shipment-silence";
import { load, type TeamPageProps } from "@/lib/http/page";
import { providerName } from "@/lib/providers";
import { formatExpected } from "@/lib/providers/expected-date";
import { getShipment } from "@/lib/services/shipments/get";
import { handle, reopen } from "../actions";

export const metadata = { title: "Shipment" };

export default async function ShipmentPage({ params }: TeamPageProps<"id">) {
  const { team, id } = await params;
  const context = await requireTeam(team);
  const shipment = await load(getShipment(context, { id }));
  const { reference, orderReference, carrier, expectedAt } = shipment;
  const ended = ["delivered", "returned", "cancelled"].includes(shipment.status);
  const mayHandle = shipment.status === "exception" && hasRole(context.role, "member");
  const list = `/t/${team}/shipments`;
  const events = `/t/${team}/events?${new URLSearchParams({ q: reference })}`;
  return (
    <>
      <PageHeader
        breadcrumbs={[{ label: "Shipments", href: list }]}
        title={<span className="font-mono">{reference}</span>}
        badge={<ShipmentBadge status={shipment.status} handled={shipment.handled} />}
        actions={
          <>
            <CopyButton value={reference}>Copy reference</CopyButton>
            <LinkButton href={events}>Search events</LinkButton>
            {mayHandle && !shipment.handled && <HandleDialog shipment={shipment} action={handle.bind(null, team)} />}
            {mayHandle && shipment.handled && (
              <ActionButton action={reopen.bind(null, team, { id: shipment.id })}>Reopen</ActionButton>
            )}
          </>
        }
      />
      <HandlingNotice shipment={shipment} />
      {shipment.silent && (
        <Notice tone="warn" title={`No update for over ${SILENT_AFTER_DAYS} days`}>
          Ask the carrier, or check that its connection still receives events.
        </Notice>
      )}
      <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_20rem]">
        <Card title="Summary" className="xl:order-last">
          <Details>
            {orderReference && (
              <Detail label="Order">
                <Link href={`${list}?${new URLSearchParams({ reference: orderReference })}`} className="link">
                  {orderReference}
                </Link>
              </Detail>
            )}
            {carrier && <Detail label="Carrier">{carrier}</Detail>}
            {expectedAt && !ended && <Detail label="Expected">{formatExpected(expectedAt)}</Detail>}
            <Detail label="Updated">
              <Time value={shipment.latestAt} />
            </Detail>
            <Detail label="Reported by">{shipment.providers.map(providerName).join(", ")}</Detail>
            {shipment.connectionId && (
              <Detail label="Reference">
                The vendor&apos;s own id, within{" "}
                <Link href={`/t/${team}/connections/${shipment.connectionId}`} className="link">
                  its connection
                </Link>
              </Detail>
            )}
          </Details>
        </Card>
        <Card title="Timeline">
          <Timeline teamId={team} shipment={shipment} providerName={providerName} />
          {shipment.timelineTruncated && (
            <Notice tone="neutral">
              These are its latest entries. Find the earlier ones{" "}
              <Link href={events} className="link">
                among the events
              </Link>
              .
            </Notice>
          )}
        </Card>
      </div>
    </>
  );
}
