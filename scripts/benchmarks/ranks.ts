/** Two ranks against one, on the first 8 ms of the 0.1 mm slab. */
import { type Figure, median, runSlab } from "../measure.ts";

export default function* (): Generator<Figure> {
  const rounds = Array.from(
    { length: 5 },
    () =>
      [1, 2].map((ranks) =>
        runSlab(["mesh.spacing=0.1 mm", "time.end=8 ms"], ranks).seconds.stepping
      ),
  );
  const typical = median(rounds.map(([one, two]) => one / two));
  yield { what: "speed-up of stepping, median of the pairs", value: typical, unit: "times" };
  // Two ranks wait for the slower core at every step, so a shared machine's noise hurts them more.
  const [one, two] = [0, 1].map((k) => Math.min(...rounds.map((round) => round[k])));
  yield {
    what: "speed-up of stepping, best over best",
    value: one / two,
    unit: "times",
    least: 1.7,
  };
}
