import { RotateCw } from "lucide-react";
import Link from "next/link";
import { ActionButton } from "@/components/ui/action-button";
import { Badge, StatusBadge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { formatCount } from "@/components/ui/format";
import type { ActionResult } from "@/lib/http/action";
import type { DeliveryDetail } from "@/lib/services/deliveries/view";
import type { EventPageData } from "@/lib/services/events/page";
import { nameIn } from "../names";
import { AttemptRow } from "./attempt-row";
import { DeliveryState } from "./delivery-state";

interface DeliveryActions {
  resend(input: { id: string }): Promise<ActionResult>;
  cancel(input: { id: string }): Promise<ActionResult>;
  send(input: { id: string; destinationId: string } | FormData): Promise<ActionResult>;
}

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  page: EventPageData;
  allAttempts: boolean;
  /** Undefined when the user is a viewer. */
  actions?: DeliveryActions;
}

const exists = (page: EventPageData, id: string) => page.destinations.some((one) => one.id === id && !one.deleted);

function DestinationName({ base, page, id }: Pick<Props, "base" | "page"> & { id: string }) {
  const name = nameIn(page.destinations, id);
  if (!exists(page, id)) return name;
  return (
    <Link prefetch={false} href={`${base}/destinations/${id}`} className="hover:underline">
      {name}
    </Link>
  );
}

function DeliveryCard({ delivery, base, page, allAttempts, actions }: Props & { delivery: DeliveryDetail }) {
  const { id, destinationId, status, waiting, attempts, attemptCount } = delivery;
  const buttons = actions && exists(page, destinationId) && (
    <>
      {waiting && (
        <ActionButton action={actions.cancel.bind(null, { id })} done="Cancelled. You can still resend it.">
          Cancel
        </ActionButton>
      )}
      <ActionButton
        variant={status === "failed" || status === "retrying" ? "primary" : "secondary"}
        action={actions.resend.bind(null, { id })}
        done="Queued for one more attempt."
      >
        <RotateCw aria-hidden /> Resend
      </ActionButton>
    </>
  );
  const title = (
    <span className="flex flex-wrap items-center gap-x-2">
      <DestinationName base={base} page={page} id={destinationId} /> <StatusBadge status={status} />
    </span>
  );
  return (
    <Card id={id} title={title} description={<DeliveryState delivery={delivery} base={base} />} actions={buttons} flush>
      {attempts.length > 0 && (
        <div className="divide-y">
          {attempts.toReversed().map((attempt, index) => (
            <AttemptRow key={attempt.number} attempt={attempt} open={index === 0 && !attempt.succeeded} />
          ))}
          {attempts.length < attemptCount && (
            <p className="px-4 py-2 text-[13px] text-muted">
              The latest {attempts.length} of {formatCount(attemptCount)} attempts.{" "}
              {!allAttempts && (
                <Link prefetch={false} scroll={false} href="?attempts=all" className="link">
                  Show the earlier ones
                </Link>
              )}
            </p>
          )}
        </div>
      )}
    </Card>
  );
}

function Unrouted({ base, page: { event, connection }, actions }: Props) {
  const next =
    actions &&
    connection &&
    !connection.deleted &&
    (event.kind === "test" ? (
      <LinkButton href={`${base}/connections/${connection.id}`}>Back to the connection</LinkButton>
    ) : (
      <LinkButton href={`${base}/routes/new?connectionId=${connection.id}`}>Add a route</LinkButton>
    ));
  const why = {
    test: "A test event goes only to the destinations that were picked when it was sent.",
    alert: "No destination was set to receive alerts.",
  }[event.kind as string];
  const unrouted = "No route of its connection matched it when it arrived. A new route applies only to later events.";
  return <Card title="This event was not sent anywhere" description={why ?? unrouted} actions={next} />;
}

/** Shows an event's deliveries, and the routes that did not match it, each with the reason. */
export function Deliveries(props: Props) {
  const { base, page, actions } = props;
  const { event, deliveries } = page;
  const skipped = event.skippedRoutes.filter(
    (route) => !deliveries.some((one) => one.destinationId === route.destinationId),
  );
  if (deliveries.length + skipped.length === 0) return <Unrouted {...props} />;
  return (
    <div className="space-y-3">
      {deliveries.map((delivery) => (
        <DeliveryCard key={delivery.id} delivery={delivery} {...props} />
      ))}
      {skipped.map(({ routeId, destinationId, reason }) => (
        <Card
          key={routeId}
          title={
            <span className="flex flex-wrap items-center gap-x-2">
              <DestinationName base={base} page={page} id={destinationId} /> <Badge>Not routed</Badge>
            </span>
          }
          description={
            <span className="wrap-anywhere">
              <Link prefetch={false} href={`${base}/routes/${routeId}`} className="link">
                Its route
              </Link>{" "}
              did not match this event. {reason}
            </span>
          }
          actions={
            actions &&
            exists(page, destinationId) && (
              <ActionButton action={actions.send.bind(null, { id: event.id, destinationId })} done="Queued to be sent.">
                Send anyway
              </ActionButton>
            )
          }
        />
      ))}
    </div>
  );
}
