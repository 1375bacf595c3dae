import { CircleCheck, SearchX } from "lucide-react";
import { LinkButton } from "@/components/ui/button";
import { EmptyState } from "@/components/ui/empty-state";
import { isGiven, withQuery, type Filter } from "../filter";

interface Props {
  /** The team's base path, `/t/<teamId>`. */
  base: string;
  filter: Filter;
  hasConnections: boolean;
  mayConnect: boolean;
}

export function NoEvents({ base, filter, hasConnections, mayConnect }: Props) {
  const given = Object.values(filter).filter(isGiven).length;
  const rejections = (
    <LinkButton href={withQuery(`${base}/rejections`, { connectionId: filter.connectionId })}>
      See rejections
    </LinkButton>
  );
  if (given === 1 && filter.status === "failed") {
    return (
      <EmptyState title="No dead letters" icon={CircleCheck}>
        A delivery comes here when its last retry has failed. You can then resend it, or replay them all.
      </EmptyState>
    );
  }
  if (given > 0) {
    const search = filter.search ?? filter.q;
    const everywhere = search && (
      <LinkButton variant="primary" href={withQuery(`${base}/search`, { search })}>
        Search everything
      </LinkButton>
    );
    const all = <LinkButton href={`${base}/events`}>Show all events</LinkButton>;
    return (
      <EmptyState
        title="No events match"
        icon={SearchX}
        action={
          <>
            {everywhere || rejections}
            {all}
          </>
        }
      >
        Widen the filters. A request that failed verification, or waits for a secret, is not an event and is not listed
        here.
      </EmptyState>
    );
  }
  if (!hasConnections) {
    const add = (
      <LinkButton variant="primary" href={`${base}/connections/new`}>
        Add a connection
      </LinkButton>
    );
    return (
      <EmptyState title="No events yet" action={mayConnect && add}>
        A connection gives you a URL to paste into a vendor's dashboard. What the vendor sends to it shows up here.
      </EmptyState>
    );
  }
  const connections = <LinkButton href={`${base}/connections`}>See connections</LinkButton>;
  return (
    <EmptyState
      title="No events yet"
      action={
        <>
          {connections}
          {rejections}
        </>
      }
    >
      Paste a connection's URL into the vendor's dashboard, or send a test event from the connection's page.
    </EmptyState>
  );
}
