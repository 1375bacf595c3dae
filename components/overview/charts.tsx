import type { ComponentProps } from "react";
import { Card } from "@/components/ui/card";
import { formatCount, formatDuration, formatUtc } from "@/components/ui/format";
import { Table, Td, Th, Tr } from "@/components/ui/table";
import { LATENCY_BOUNDS_MS } from "@/lib/domain/traffic-counts";
import type { Counts, OverviewView } from "@/lib/services/overview/view";
import { Bars, type BarSeries } from "./bars";

/** Latencies are counted in histogram buckets, so this formats a bucket's upper bound. Null is the last bucket. */
export const formatLatency = (upToMs: number | null): string =>
  upToMs === null ? `> ${formatDuration(LATENCY_BOUNDS_MS.at(-1)!)}` : `≤ ${formatDuration(upToMs)}`;

type ChartProps = Omit<ComponentProps<typeof Bars>, "summary"> & { title: string; step: string };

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
            <Td className="whitespace-nowrap">{typeof label === "string" ? label : formatUtc(label).slice(5, 16)}</Td>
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
        {series.map(({ name, color }) => (
          <li key={name} className="flex items-center gap-1.5">
            <svg aria-hidden className="size-2">
              <rect width="8" height="8" rx="2" fill={color} />
            </svg>
            {name}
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

export function Charts({ overview: { series, stepSeconds, latencySpans } }: { overview: OverviewView }) {
  const overTime = { step: "From (UTC)", labels: series.map(({ at }) => at), stepSeconds };
  const of = (name: string, count: keyof Counts, color: string): BarSeries => ({
    name,
    color: `var(--color-${color})`,
    values: series.map((step) => step[count]),
  });
  return (
    <div className="grid items-start gap-5 xl:grid-cols-3">
      <Chart
        {...overTime}
        title="Incoming"
        series={[
          of("Received", "received", "accent"),
          of("Rejected", "rejected", "bad"),
          of("Refused", "refused", "warn"),
        ]}
      />
      <Chart
        {...overTime}
        title="Outgoing"
        series={[of("Delivered", "delivered", "good"), of("Failed attempts", "failedAttempts", "bad")]}
      />
      <Chart
        title="Delivery latency"
        step="Delivered in"
        labels={latencySpans.map(({ upToMs }) => formatLatency(upToMs))}
        series={[{ name: "Deliveries", color: "var(--color-info)", values: latencySpans.map(({ count }) => count) }]}
      />
    </div>
  );
}
