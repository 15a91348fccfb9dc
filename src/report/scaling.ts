import type { Row } from "../results/tables.ts";
import type { Curve, Plot } from "./plot.ts";

/** The plots of a scaling study, from its table. The phases are those of the fewest threads. */
export function scalingPlots(rows: Row[], kind: string): Plot[] {
  const groups = [...Map.groupBy(rows, ({ threads }) => Number(threads))].sort(([a], [b]) => a - b);
  const curve = (name: string, own: Row[], value: (row: Row) => unknown): Curve => ({
    name,
    points: own.map((row) => [Number(row.cores), Number(value(row))]),
  });
  const byThreads = (column: string): Curve[] =>
    groups.map(([threads, own]) =>
      curve(`${threads} thread${threads > 1 ? "s" : ""}`, own, (row) => row[column])
    );
  const ideal = (value: (row: Row) => number): Curve => ({
    ...curve("ideal", rows, value),
    dashed: true,
  });
  const phases = Object.keys(rows[0] ?? {}).filter((name) =>
    name.endsWith("_s") && name !== "total_s"
  );
  const x = "cores";
  return [
    {
      title: `Speed-up of stepping (${kind} scaling)`,
      x,
      y: "times",
      curves: [...byThreads("speedUp"), ideal((row) => Number(row.cores) / Number(rows[0].cores))],
    },
    {
      title: "Efficiency",
      x,
      y: "share of the ideal",
      curves: [...byThreads("efficiency"), ideal(() => 1)],
    },
    {
      title: "Time of each phase",
      x,
      y: "s",
      logarithmic: true,
      curves: phases.map((name) => curve(name.slice(0, -2), groups[0][1], (row) => row[name])),
    },
    { title: "Imbalance", x, y: "slowest rank over the mean", curves: byThreads("imbalance") },
    { title: "Solver iterations", x, y: "mean for a solve", curves: byThreads("iterations") },
    { title: "Peak memory", x, y: "MB, largest rank", curves: byThreads("peakMemoryMb") },
  ];
}
