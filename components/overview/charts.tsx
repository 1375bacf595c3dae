import type { ComponentProps } from "react";
import { Card, Section } from "@/components/ui/card";
import { formatCount, formatDuration, plural } from "@/components/ui/format";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { Tabs } from "@/components/ui/tabs";
import { Time } from "@/components/ui/time";
import { LATENCY_BOUNDS_MS } from "@/lib/domain/traffic-counts";
import { SUBJECT_RANGES } from "@/lib/services/overview/subject";
import type { Counts, Range, Traffic } from "@/lib/services/overview/view";
import { Bars, type BarSeries } from "./bars";

export const RANGE_NAMES: Record<Range, string> = {
  "1h": "1 hour",
  "24h": "24 hours",
  "7d": "7 days",
  "30d": "30 days",
};

type Counter = [name: string, count: keyof Counts, color: string, meaning?: string];

const INCOMING: Counter[] = [
  ["Received", "received", "accent"],
  ["Rejected", "rejected", "bad"],
  ["Refused", "refused", "warn", "not stored"],
];
const OUTGOING: Counter[] = [
  ["Delivered", "delivered", "good"],
  ["Failed attempts", "failedAttempts", "bad"],
];

/** Latencies are counted in histogram buckets, so this formats a bucket's upper bound. Null is the last bucket. */
export const formatLatency = (upToMs: number | null): string =>
  upToMs === null ? `> ${formatDuration(LATENCY_BOUNDS_MS.at(-1)!)}` : `≤ ${formatDuration(upToMs)}`;

type ChartProps = Omit<ComponentProps<typeof Bars>, "summary" | "series"> & {
  title: string;
  step: string;
  series: (BarSeries & { meaning?: string })[];
};

const totalOf = ({ values }: BarSeries) => values.reduce((total, value) => total + value, 0);

function Numbers({ title, step, labels, series }: ChartProps) {
  const head = (
    <>
      <Th>{step}</Th>
      {series.map(({ name }) => (
        <Th key={name} right>
          {name}
        </Th>
      ))}
    </>
  );
  return (
    <details className="border-t">
      <summary className="px-4 py-2 text-xs text-muted -outline-offset-2 hover:text-ink">Show as a table</summary>
      <Table label={title} head={head}>
        {labels.map((label, index) => (
          <Tr key={index}>
            <Td className="whitespace-nowrap">{typeof label === "string" ? label : <Time value={label} dated />}</Td>
            {series.map(({ name, values }) => (
              <Td key={name} right>
                {formatCount(values[index]!)}
              </Td>
            ))}
          </Tr>
        ))}
      </Table>
    </details>
  );
}

function Chart(props: ChartProps) {
  const { title, labels, stepSeconds, series } = props;
  const totals = series.map((each) => `${each.name}: ${formatCount(totalOf(each))}`).join(", ");
  return (
    <Card flush title={title}>
      <ul className="flex flex-wrap gap-x-3 px-4 pt-3 text-xs text-muted">
        {series.map(({ name, color, meaning }) => (
          <li key={name} className="flex items-center gap-1.5">
            <svg aria-hidden className="size-2">
              <rect width="8" height="8" rx="2" fill={color} />
            </svg>
            {name}
            {meaning && ` (${meaning})`}
          </li>
        ))}
      </ul>
      <div className="py-2 pr-3">
        {series.some(totalOf) ? (
          <Bars summary={`${title}. ${totals}.`} labels={labels} stepSeconds={stepSeconds} series={series} />
        ) : (
          <p className="grid h-44 place-items-center text-muted">Nothing in this period</p>
        )}
      </div>
      <Numbers {...props} />
    </Card>
  );
}

function OverTime({ traffic, title, counters }: { traffic: Traffic; title: string; counters: Counter[] }) {
  const { series: steps, stepSeconds } = traffic;
  const series = counters.map(([name, count, color, meaning]) => ({
    name,
    meaning,
    color: `var(--color-${color})`,
    values: steps.map((step) => step[count]),
  }));
  return (
    <Chart title={title} step="From" labels={steps.map(({ at }) => at)} stepSeconds={stepSeconds} series={series} />
  );
}

function LatencyChart({ traffic: { latencySpans } }: { traffic: Traffic }) {
  return (
    <Chart
      title="Delivery latency"
      step="Delivered in"
      labels={latencySpans.map(({ upToMs }) => formatLatency(upToMs))}
      series={[{ name: "Deliveries", color: "var(--color-info)", values: latencySpans.map(({ count }) => count) }]}
    />
  );
}

export function Charts({ overview: traffic }: { overview: Traffic }) {
  return (
    <div className="grid items-start gap-5 xl:grid-cols-3">
      <OverTime traffic={traffic} title="Incoming" counters={INCOMING} />
      <OverTime traffic={traffic} title="Outgoing" counters={OUTGOING} />
      <LatencyChart traffic={traffic} />
    </div>
  );
}

interface SubjectProps {
  of: "connection" | "destination";
  /** The page that shows the charts. It takes their period as `range`. */
  path: string;
  traffic: Traffic;
}

/** The charts of one connection or destination, with a choice of period. */
export function SubjectCharts({ of, path, traffic }: SubjectProps) {
  const { received, duplicates, rejected, delivered, failedAttempts } = traffic.totals;
  const tabs = SUBJECT_RANGES.map((range) => ({
    label: RANGE_NAMES[range],
    href: `${path}?range=${range}`,
    current: range === traffic.range,
  }));
  const totals =
    of === "connection"
      ? `${formatCount(received)} received, ${plural(duplicates, "duplicate")}, ${formatCount(rejected)} rejected`
      : `${formatCount(delivered)} delivered, ${plural(failedAttempts, "failed attempt")}`;
  return (
    <Section title="Traffic" description={totals} actions={<Tabs label="Period" tabs={tabs} />}>
      {of === "connection" ? (
        <OverTime
          traffic={traffic}
          title="Incoming"
          counters={[...INCOMING, ["Duplicates", "duplicates", "control"]]}
        />
      ) : (
        <div className="grid items-start gap-4 lg:grid-cols-2">
          <OverTime traffic={traffic} title="Outgoing" counters={OUTGOING} />
          <LatencyChart traffic={traffic} />
        </div>
      )}
    </Section>
  );
}
