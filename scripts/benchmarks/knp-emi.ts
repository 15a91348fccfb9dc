/** Ten steps of Model A in 2D, as in Table 3 of Benedusi et al. (2024). */
import type { Summary } from "../../src/results/summary.ts";
import { type Figure, runScenario } from "../measure.ts";

function run(intervals: number, ranks = 1, solver = "amg"): Summary {
  const time = ["time.step=0.05 ms", "time.end=0.5 ms"];
  const settings = [`mesh.spacing=${1 / intervals} um`, `method.solver=${solver}`, ...time];
  return runScenario("knp-emi-a.ts", settings, ranks);
}

/** With the set-up, in which the multigrid is built. */
const secondsOf = ({ seconds }: Summary): number => seconds.setup + seconds.stepping;
const best = (runs: Summary[]): Summary =>
  runs.reduce((a, b) => secondsOf(b) < secondsOf(a) ? b : a);

export default function* (): Generator<Figure> {
  const idle = best([run(4), run(4)]);
  const rounds = [0, 1, 2].map(() => [run(64), run(128), run(256), run(512), run(512, 2)]);
  const runs = rounds[0].map((_, k) => best(rounds.map((round) => round[k])));
  const [, small, middle, large, shared] = runs;
  for (const own of [...runs, run(64, 2), run(128, 2), run(256, 2)]) {
    const what = `iterations, ${own.unknowns} unknowns on ${own.ranks} ranks`;
    yield { what, value: own.solver.meanIterations, unit: "", most: 5 };
  }
  const value = 100 * large.phases.assembly.seconds / large.seconds.stepping;
  yield { what: "assembly's share of stepping", value, unit: "%", most: 15 };
  const direct = secondsOf(run(256, 1, "direct")) / secondsOf(middle);
  yield {
    what: `against MUMPS, ${middle.unknowns} unknowns`,
    value: direct,
    unit: "times",
    least: 3,
  };

  const costOf = (own: Summary): number => 1e6 * (secondsOf(own) - secondsOf(idle)) / own.unknowns;
  for (const own of [small, middle, large]) {
    yield { what: `time, ${own.unknowns} unknowns`, value: costOf(own), unit: "µs an unknown" };
  }
  yield {
    what: "time an unknown, largest over smallest",
    value: costOf(large) / costOf(small),
    unit: "times",
    most: 1.3,
  };
  const solves = large.phases.solve.seconds / middle.phases.solve.seconds;
  yield { what: "solves, for four times the unknowns", value: solves, unit: "times", most: 5.5 };
  const bytes = 2 ** 20 * large.peakMemoryMb / large.unknowns;
  yield {
    what: "peak memory, the idle rank's included",
    value: bytes,
    unit: "bytes an unknown",
    most: 1200,
  };
  const [one, two] = [large, shared].map(({ seconds }) => seconds.stepping);
  yield { what: "speed-up of stepping on two ranks", value: one / two, unit: "times", least: 1.6 };
}
