import { Plus } from "lucide-react";
import Link from "next/link";
import { describeMatching } from "@/components/routes/route-table";
import { Badge, StatusBadge } from "@/components/ui/badge";
import { LinkButton } from "@/components/ui/button";
import { Select } from "@/components/ui/field";
import { Form, Submit, type FormProps } from "@/components/ui/form";
import type { DestinationView } from "@/lib/services/destinations/view";
import type { RouteView } from "@/lib/services/routes/view";
import { Step } from "./step";

interface Props {
  teamId: string;
  connectionId: string;
  routes: RouteView[];
  destinations: DestinationView[];
  /** Undefined when the user is a viewer. */
  action?: FormProps<unknown>["action"];
}

function RouteItem({ teamId, route, status }: { teamId: string; route: RouteView; status?: string }) {
  return (
    <li className="flex flex-wrap items-center gap-x-2 gap-y-1 px-3 py-2">
      <Link href={`/t/${teamId}/destinations/${route.destinationId}`} prefetch={false} className="link wrap-anywhere">
        {route.destinationName}
      </Link>
      {status && status !== "active" && <StatusBadge status={status} />}
      <span className="min-w-0 flex-1 truncate text-muted">{describeMatching(route)}</span>
      {route.synchronous && <Badge>Synchronous</Badge>}
      <Link
        href={`/t/${teamId}/routes/${route.id}`}
        prefetch={false}
        aria-label={`Open route to ${route.destinationName}`}
        className="link whitespace-nowrap"
      >
        Open route
      </Link>
    </li>
  );
}

export function RoutesStep({ teamId, connectionId, routes, destinations, action }: Props) {
  // The test inbox is not suggested, because real events that go there would look delivered.
  const unrouted = destinations.filter(
    ({ id, type }) => type !== "inbox" && !routes.some((route) => route.destinationId === id),
  );
  const statusOf = (route: RouteView) => destinations.find(({ id }) => id === route.destinationId)?.status;
  return (
    <Step number={3} title="Choose where events go" done={routes.length > 0}>
      {routes.length === 0 ? (
        <p className="text-muted">Until there is a destination, events are stored but go nowhere.</p>
      ) : (
        <ul aria-label="Routes" className="divide-y rounded-md border text-[13px]/5">
          {routes.map((route) => (
            <RouteItem key={route.id} teamId={teamId} route={route} status={statusOf(route)} />
          ))}
        </ul>
      )}
      {action && (
        <div className="flex flex-wrap items-start gap-x-4 gap-y-2">
          <LinkButton href={`/t/${teamId}/destinations/new?connectionId=${connectionId}`}>
            <Plus aria-hidden /> Add a destination
          </LinkButton>
          {unrouted.length > 0 && (
            <Form
              action={action}
              label="Route to a destination"
              done="The route is added."
              className="flex max-w-full flex-wrap gap-2"
            >
              <input type="hidden" name="connectionId" value={connectionId} />
              <Select name="destinationId" label="Existing destination" hideLabel className="w-52">
                {unrouted.map(({ id, name }) => (
                  <option key={id} value={id}>
                    {name}
                  </option>
                ))}
              </Select>
              <Submit variant="secondary">Route to it</Submit>
            </Form>
          )}
        </div>
      )}
    </Step>
  );
}
