import { Step } from "@/components/connections/step";
import { HeaderList } from "@/components/events/detail/header-list";
import { StatusBadge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Card } from "@/components/ui/card";
import { Code } from "@/components/ui/code-block";
import type { ProviderInfo } from "@/lib/providers";
import type { DeliveryDetail } from "@/lib/services/deliveries/view";
import type { EventDetail } from "@/lib/services/events/view";

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  event: EventDetail;
  delivery: DeliveryDetail;
}

/** Shows what has happened to the guide's test event. */
export function FirstDelivery({ base, event, delivery }: Props) {
  const delivered = delivery.status === "succeeded";
  const headers = delivery.attempts.at(-1)?.requestHeaders;
  return (
    <Card
      flush
      title={<span role="status">{delivered ? "Your test event was delivered" : "Your test event is stored"}</span>}
      actions={<LinkButton href={`${base}/events/${event.id}`}>Open the event</LinkButton>}
    >
      <ol className="divide-y">
        <Step number={1} title="Received and stored" done>
          <p className="text-muted">
            A sample <Code>{event.type}</Code> event was stored.{" "}
            {event.verification === null &&
              "It is marked as unverified, because the connection has no secret yet. Real requests are held until it has one."}
          </p>
        </Step>
        <Step number={2} title="Signed and forwarded to the test inbox" done={delivered}>
          {!delivered && <StatusBadge status={delivery.status} />}
          {headers && (
            <>
              <p className="text-muted">Your own endpoint would get the same body, with these headers:</p>
              <div className="rounded-md border bg-sunken p-3">
                <HeaderList headers={headers} />
              </div>
            </>
          )}
        </Step>
      </ol>
    </Card>
  );
}

export function NextSteps(props: { base: string; connectionId: string; provider: ProviderInfo }) {
  const { base, connectionId, provider } = props;
  return (
    <Card title="Next: real events">
      <div className="space-y-2">
        <p>Give {provider.name} the connection&apos;s URL, and set up how its requests are verified.</p>
        <LinkButton variant="primary" href={`${base}/connections/${connectionId}`}>
          Set up the connection
        </LinkButton>
      </div>
      <div className="space-y-2">
        <p>
          Say where real events go: your endpoint, a queue, a chat channel or a mailbox. Until then they are stored, and
          you can send them later.
        </p>
        <LinkButton href={`${base}/destinations/new?connectionId=${connectionId}`}>Add a destination</LinkButton>
      </div>
    </Card>
  );
}
