import Link from "next/link";
import type { ReactNode } from "react";
import { formatCount } from "@/components/ui/format";
import { classes } from "@/components/ui/styles";
import type { MapPath } from "@/lib/services/overview/map";
import { HealthBadge } from "./health-badge";

// The picture is three columns of boxes with lines between them. Each column spreads its boxes evenly over the same
// height, so a box's position follows from its index, and nothing has to be measured in the browser.

type Route = NonNullable<MapPath["route"]>;
type End = NonNullable<MapPath["connection" | "destination"]>;

const unique = <Item extends { id: string }>(items: (Item | null)[]): Item[] => [
  ...new Map(items.flatMap((item) => (item ? [[item.id, item] as const] : []))).values(),
];

/** The middle of a box, as a percentage of its column's height. */
const middleOf = (column: { id: string }[], id: string) =>
  (100 * (column.findIndex((item) => item.id === id) + 0.5)) / column.length;

const attemptsOf = ({ lastDay }: Route) => lastDay.delivered + lastDay.failedAttempts;

/** Orders the columns so that few lines cross: routes by their connection, and destinations by their routes. */
function arrange(paths: MapPath[]) {
  const connections = unique(paths.map(({ connection }) => connection));
  const links = paths
    .flatMap(({ connection, route, destination }) =>
      connection && route && destination ? { ...route, connection, destination } : [],
    )
    .sort((a, b) => middleOf(connections, a.connection.id) - middleOf(connections, b.connection.id));
  function placeOf({ id }: End): number {
    const own = links.filter(({ destination }) => destination.id === id);
    return own.length === 0 ? 100 : own.reduce((sum, link) => sum + middleOf(links, link.id), 0) / own.length;
  }
  const destinations = unique(paths.map(({ destination }) => destination)).sort((a, b) => placeOf(a) - placeOf(b));
  return { connections, links, destinations };
}

interface Line {
  route: Route;
  from: number;
  to: number;
  failing: boolean;
}

/** A line is wider with more traffic, dashed with none, and red where events do not get through. */
function Lines({ lines, busiest }: { lines: Line[]; busiest: number }) {
  return (
    <div className="relative">
      <svg aria-hidden viewBox="0 0 100 100" preserveAspectRatio="none" className="absolute inset-0 size-full">
        {lines.map(({ route, from, to, failing }) => (
          <path
            key={route.id}
            d={`M0 ${from}C50 ${from} 50 ${to} 100 ${to}`}
            fill="none"
            vectorEffect="non-scaling-stroke"
            strokeWidth={1.25 + 4 * Math.sqrt(attemptsOf(route) / busiest)}
            strokeDasharray={attemptsOf(route) === 0 ? "4 4" : undefined}
            className={failing ? "stroke-bad/70" : "stroke-accent/45"}
          />
        ))}
      </svg>
    </div>
  );
}

function Column({ label, children }: { label: string; children: ReactNode }) {
  return (
    <ul aria-label={label} className="flex min-w-0 flex-col justify-around">
      {children}
    </ul>
  );
}

function Box({ href, label, children }: { href: string; label?: string; children: ReactNode }) {
  return (
    <li className="py-1">
      <Link
        href={href}
        prefetch={false}
        title={label}
        className="flex h-13 flex-col justify-center rounded-md border border-control/45 bg-surface px-2.5 text-[13px]/5 shadow-card hover:bg-sunken"
      >
        {children}
      </Link>
    </li>
  );
}

function Traffic({
  count,
  word,
  failures,
  failureWord,
}: {
  count: number;
  word: string;
  failures: number;
  failureWord: string;
}) {
  return (
    <span className="truncate text-xs/5 text-muted tabular-nums">
      {formatCount(count)} {word}
      {failures > 0 && (
        <span className="text-bad">
          , {formatCount(failures)} {failureWord}
        </span>
      )}
    </span>
  );
}

const Outgoing = ({ lastDay: { delivered, failedAttempts } }: Pick<Route, "lastDay">) => (
  <Traffic
    count={delivered}
    word="delivered"
    failures={failedAttempts}
    failureWord={failedAttempts === 1 ? "failed attempt" : "failed attempts"}
  />
);

function EndBox({ href, end, children }: { href: string; end: End; children: ReactNode }) {
  return (
    <Box href={href} label={end.name}>
      <span className="flex items-center justify-between gap-2">
        <span className="truncate font-medium">{end.name}</span> <HealthBadge health={end.health} />
      </span>{" "}
      {children}
    </Box>
  );
}

function describeRoute({ filtered, transformed, transformFailing }: Route): string {
  if (transformFailing) return "The transform is failing";
  return (filtered ? "Some events" : "All events") + (transformed ? ", transformed" : "");
}

const GRID = "grid grid-cols-[minmax(0,5fr)_minmax(0,1.5fr)_minmax(0,4.5fr)_minmax(0,1.5fr)_minmax(0,5fr)]";

export function TrafficMap({ base, paths }: { base: string; paths: MapPath[] }) {
  const { connections, links, destinations } = arrange(paths);
  const busiest = Math.max(1, ...links.map(attemptsOf));
  const incoming = links.map((route) => ({
    route,
    from: middleOf(connections, route.connection.id),
    to: middleOf(links, route.id),
    failing: ["refusing", "rejecting"].includes(route.connection.health),
  }));
  const outgoing = links.map((route) => ({
    route,
    from: middleOf(links, route.id),
    to: middleOf(destinations, route.destination.id),
    // A destination is also failing when just one of its routes has a failing transform.
    failing:
      route.transformFailing ||
      ["disabled", "suspended"].includes(route.destination.health) ||
      (route.destination.health === "failing" && route.lastDay.failedAttempts > 0),
  }));
  return (
    <div role="group" aria-label="Map" tabIndex={0} className="relative overflow-x-auto -outline-offset-2">
      <div className="min-w-4xl">
        <div aria-hidden className={classes(GRID, "border-b bg-canvas px-4 py-2 text-xs font-medium text-muted")}>
          <span className="col-span-2">Connections</span>
          <span className="col-span-2">Routes</span>
          <span>Destinations</span>
        </div>
        <div className={classes(GRID, "px-4 py-3")}>
          <Column label="Connections">
            {connections.map((each) => (
              <EndBox key={each.id} href={`${base}/connections/${each.id}/activity`} end={each}>
                <Traffic
                  count={each.lastDay.received}
                  word="received"
                  failures={each.lastDay.rejected}
                  failureWord="rejected"
                />
              </EndBox>
            ))}
          </Column>
          <Lines lines={incoming} busiest={busiest} />
          <Column label="Routes">
            {links.map((route) => {
              const ends = `${route.connection.name} to ${route.destination.name}`;
              return (
                <Box key={route.id} href={`${base}/routes/${route.id}`} label={ends}>
                  <span className="sr-only">{ends}: </span>
                  <span className={classes("truncate", route.transformFailing && "font-medium text-bad")}>
                    {describeRoute(route)}
                  </span>{" "}
                  <Outgoing lastDay={route.lastDay} />
                </Box>
              );
            })}
          </Column>
          <Lines lines={outgoing} busiest={busiest} />
          <Column label="Destinations">
            {destinations.map((each) => (
              <EndBox key={each.id} href={`${base}/destinations/${each.id}`} end={each}>
                <Outgoing lastDay={each.lastDay} />
              </EndBox>
            ))}
          </Column>
        </div>
      </div>
    </div>
  );
}
