"use client";

import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis } from "recharts";
import { formatCount } from "@/components/ui/format";

export interface BarSeries {
  name: string;
  color: string;
  values: number[];
}

interface Props {
  /** What a screen reader says in place of the picture. */
  summary: string;
  /** One label for each bar. A date is formatted in the user's time zone. */
  labels: (string | Date)[];
  stepSeconds?: number;
  series: BarSeries[];
}

const DAY_SECONDS = 86_400;
const DATE = { month: "short", day: "numeric" } as const;
const CLOCK = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" } as const;
const AXIS = { tickLine: false, axisLine: false, tick: { fill: "var(--color-muted)", fontSize: 11 } };
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumFractionDigits: 1 });

function labelOf(label: string | Date, stepSeconds: number, short: boolean): string {
  if (typeof label === "string") return label;
  // A daily bar covers a UTC day. Formatted in a time zone west of UTC, it would show the previous date.
  if (stepSeconds >= DAY_SECONDS) return label.toLocaleString("en-US", { ...DATE, timeZone: "UTC" });
  return label.toLocaleString("en-US", short && stepSeconds <= 3600 ? CLOCK : { ...DATE, ...CLOCK });
}

export function Bars({ summary, labels, stepSeconds = 0, series }: Props) {
  const data = labels.map((_, index) => ({ index }));
  const label = (index: unknown, short: boolean) => labelOf(labels[Number(index)] ?? "", stepSeconds, short);
  return (
    <div role="img" aria-label={summary} className="h-44">
      <BarChart
        responsive
        width="100%"
        height="100%"
        data={data}
        accessibilityLayer={false}
        margin={{ top: 8, right: 4, bottom: 0, left: 0 }}
      >
        <CartesianGrid vertical={false} stroke="var(--color-line)" />
        <XAxis {...AXIS} dataKey="index" height={22} minTickGap={24} tickFormatter={(index) => label(index, true)} />
        <YAxis {...AXIS} width={40} allowDecimals={false} tickFormatter={(count) => compact.format(count)} />
        <Tooltip
          isAnimationActive={false}
          cursor={{ fill: "var(--color-sunken)" }}
          labelFormatter={(index) => label(index, false)}
          formatter={(count) => formatCount(Number(count))}
          itemStyle={{ padding: 0 }}
          contentStyle={{
            background: "var(--color-surface)",
            border: "1px solid var(--color-line)",
            borderRadius: 6,
            fontSize: 12,
          }}
        />
        {series.map(({ name, color, values }) => (
          <Bar
            key={name}
            name={name}
            dataKey={({ index }) => values[index]}
            stackId="all"
            fill={color}
            isAnimationActive={false}
          />
        ))}
      </BarChart>
    </div>
  );
}
