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
import type { CurrentRoute } from "@/lib/services/events/routing";
import { nameIn } from "../names";
import { AttemptRow } from "./attempt-row";
import { DeliveryState } from "./delivery-state";
import { failingAttempt, Failure } from "./failure";

interface DeliveryActions {
  resend(input: { id: string }): Promise<ActionResult>;
  cancel(input: { id: string }): Promise<ActionResult>;
  send(input: { id: string; destinationId: string } | FormData): Promise<ActionResult>;
}

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  page: EventPageData;
  routes: CurrentRoute[];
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

function DeliveryCard({ delivery, base, page, routes, allAttempts, actions }: Props & { delivery: DeliveryDetail }) {
  const { id, destinationId, status, waiting, attempts, attemptCount } = delivery;
  const shownError = failingAttempt(delivery)?.error;
  const buttons = actions && exists(page, destinationId) && (
    <>
      {waiting && (
        <ActionButton action={actions.cancel.bind(null, { id })} done="Cancelled. You can still resend it.">
          Cancel
        </ActionButton>
      )}
      <ActionButton action={actions.resend.bind(null, { id })} done="Queued for one more attempt.">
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
          <div className="flow-root empty:hidden">
            <Failure
              base={base}
              delivery={delivery}
              destinationName={nameIn(page.destinations, destinationId)}
              routeId={routes.find((route) => route.destinationId === destinationId)?.id}
              mayFix={Boolean(buttons)}
            />
          </div>
          {attempts.toReversed().map((attempt, index) => (
            <AttemptRow key={attempt.number} attempt={attempt} latest={index === 0} shownError={shownError} />
          ))}
          {attempts.length < attemptCount && (
            <p className="px-4 py-2 text-[13px] text-muted">
              The latest {attempts.length} of {formatCount(attemptCount)} attempts.{" "}
              {!allAttempts && (
                <Link
                  prefetch={false}
                  scroll={false}
                  href={`${base}/events/${page.event.id}?attempts=all`}
                  className="link"
                >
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

/** A route that did not take the event: one that skipped it, with the reason, or one that was added after it arrived. */
interface PassedOver {
  routeId: string;
  destinationId: string;
  reason?: string;
}

function NotRoutedCard({ passed, base, page, routes, actions }: Props & { passed: PassedOver }) {
  const { destinationId, reason } = passed;
  const { id } = page.event;
  const route = routes.find((one) => one.destinationId === destinationId);
  const href = route && `${base}/routes/${route.id}?eventId=${id}`;
  const itsRoute = href ? (
    <Link prefetch={false} href={href} className="link">
      Its route
    </Link>
  ) : (
    "Its route, which has since been deleted,"
  );
  const buttons = actions && exists(page, destinationId) && (
    <>
      {href && !route.takesItNow && (
        <LinkButton variant="primary" prefetch={false} href={href}>
          Edit the route
        </LinkButton>
      )}
      <ActionButton
        variant={route?.takesItNow ? "primary" : "secondary"}
        action={actions.send.bind(null, { id, destinationId })}
        done="Queued to be sent."
      >
        {route?.takesItNow ? "Send it now" : "Send anyway"}
      </ActionButton>
    </>
  );
  return (
    <Card
      title={
        <span className="flex flex-wrap items-center gap-x-2">
          <DestinationName base={base} page={page} id={destinationId} /> <Badge>Not routed</Badge>
        </span>
      }
      description={
        <span className="wrap-anywhere">
          {itsRoute} {reason ? `did not match this event. ${reason}` : "was added after this event arrived."}
          {reason && route?.takesItNow && " Its types and filter, as they are now, take this event."}
        </span>
      }
      actions={buttons}
    />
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
      <LinkButton variant="primary" href={`${base}/routes/new?connectionId=${connection.id}&eventId=${event.id}`}>
        Add a route
      </LinkButton>
    ));
  const why = {
    test: "A test event goes only to the destinations that were picked when it was sent.",
    alert: "No destination was set to receive alerts.",
  }[event.kind as string];
  const unrouted = "Its connection had no route when it arrived. Add one, and then send the events that it missed.";
  return <Card title="This event was not sent anywhere" description={why ?? unrouted} actions={next} />;
}

const isFailing = ({ status }: DeliveryDetail) => status === "failed" || status === "retrying";

/** Shows an event's deliveries, the failing ones first, and then each route that did not take it, with the reason. */
export function Deliveries(props: Props) {
  const { page, routes } = props;
  const { event, deliveries } = page;
  const addedLater = routes
    .filter((route) => event.kind === "webhook" && route.addedLater)
    .filter((route) => !event.skippedRoutes.some((skipped) => skipped.destinationId === route.destinationId))
    .map(({ id, destinationId }) => ({ routeId: id, destinationId }));
  const passedOver: PassedOver[] = [...event.skippedRoutes, ...addedLater].filter(
    (route) => !deliveries.some((one) => one.destinationId === route.destinationId),
  );
  if (deliveries.length + passedOver.length === 0) return <Unrouted {...props} />;
  return (
    <div className="space-y-3">
      {[...deliveries.filter(isFailing), ...deliveries.filter((one) => !isFailing(one))].map((delivery) => (
        <DeliveryCard key={delivery.id} delivery={delivery} {...props} />
      ))}
      {passedOver.map((passed) => (
        <NotRoutedCard key={passed.routeId} passed={passed} {...props} />
      ))}
    </div>
  );
}
