import { readIfPresent } from "@/lib/base/files";

/** Starts counting. The result gives the percentage of processor time that a Linux guest's host has kept since. */
export function watchStolenTime(): () => number {
  const read = () => (readIfPresent("/proc/stat") ?? "cpu 0").split("\n")[0].split(/ +/).slice(1, 9).map(Number);
  const before = read();
  return () => {
    const ticks = read().map((now, index) => now - before[index]);
    return (100 * ticks[7]) / ticks.reduce((sum, each) => sum + each) || 0;
  };
}

export const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export function peaksByQuarter(samples: number[]): number[] {
  const quarter = Math.ceil(samples.length / 4);
  return [0, 1, 2, 3].map((index) => Math.max(0, ...samples.slice(index * quarter, (index + 1) * quarter)));
}

export const figure = (value: number) => value.toLocaleString("en-US", { maximumFractionDigits: value < 10 ? 1 : 0 });

/** One line of the result. `met` is given where there is a target. */
export function report(measure: string, result: string, target?: string, met?: boolean): void {
  console.log(
    `${measure.padEnd(62)}${result.padEnd(34)}${target ? `${met ? "meets" : "MISSES"} ${target}` : ""}`.trimEnd(),
  );
}

/** Runs all the measures in each round, so that a drift in the machine's speed touches them alike. */
export async function medians<Name extends string>(rounds: number, round: () => Promise<Record<Name, number>>) {
  const results: Record<Name, number>[] = [];
  while (results.length < rounds) {
    const stolen = watchStolenTime();
    results.push(await round());
    const figures = Object.entries<number>(results.at(-1)).map(([name, value]) => `${name} ${figure(value)}`);
    console.error(`  round ${results.length}: ${figures.join(", ")}; ${figure(stolen())}% stolen by the host`);
  }
  const names = Object.keys(results[0]) as Name[];
  return Object.fromEntries(
    names.map((name) => [
      name,
      percentile(
        results.map((each) => each[name]),
        0.5,
      ),
    ]),
  ) as Record<Name, number>;
}
