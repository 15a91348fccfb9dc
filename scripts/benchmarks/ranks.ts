/** Two ranks against one, on the first 10 ms of the 0.1 mm slab. */
import { type Figure, median, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const rounds = [1, 2, 3].map(() =>
    [1, 2].map((ranks) => runSlab(["mesh.spacing=0.1 mm", "time.end=10 ms"], ranks).seconds)
  );
  for (const part of ["stepping", "total"] as const) {
    const value = median(rounds.map(([one, two]) => one[part] / two[part]));
    yield { what: `speed-up of the ${part} time`, value, unit: "times", least: 1.7 };
  }
}
