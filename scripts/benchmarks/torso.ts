/** The torso's multigrid: the ratios that Washio, Okada and Hisada report, and its baselines. */
import { fileURLToPath } from "node:url";
import type { Changes, Scenario, ScenarioData, Summary } from "rheobase";
import example from "../../scenarios/heart-in-torso.ts";
import { paced } from "../../scenarios/verification/torso-multigrid/beat.ts";
import { front, impose, open, wired } from "../../scenarios/verification/torso-multigrid/models.ts";
import { output } from "../../src/native/compiler.ts";
import type { Torso } from "../../src/physics/torso/torso.ts";
import { SOLVER_PHASES } from "../../src/spaces/composite/cycle.ts";
import { type Figure, median } from "../measure.ts";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Each one's median seconds for a solve from zero. They take turns, to meet the same noise. */
function solveTimes(...all: Torso[]): number[] {
  const rounds = Array.from({ length: 7 }, () =>
    all.map((physics) => {
      physics.extracellular.field.all.fill(0);
      physics.phases.start();
      const start = performance.now();
      impose(physics, front);
      return (performance.now() - start) / 1000;
    }));
  return all.map((_, k) => median(rounds.map((round) => round[k])));
}

const secondsIn = ({ phases }: Torso, names: readonly string[]): number =>
  names.reduce((sum, name) => sum + phases.seconds[name], 0);

function* againstBoomerAmg(): Generator<Figure> {
  using cycled = open(example), assembled = open(example, { method: { solver: "boomeramg" } });
  const { fine, coarse, ratio, unknowns } = cycled.conductor.solver.system.composite;
  const [inner, outer] = [fine, coarse].map(({ grid }) =>
    grid.counts.reduce((product, nodes) => product * (nodes - 1), 1)
  );
  const value = ratio ** 3 * outer / (inner + outer);
  yield { what: "fewer voxels than a uniform fine torso (paper: 24)", value, unit: "times" };
  const [own, baseline] = solveTimes(cycled, assembled);
  yield { what: "a solve from zero", value: 1e9 * own / unknowns.length, unit: "ns an unknown" };
  yield { what: "faster than BoomerAMG", value: baseline / own, unit: "times", least: 2 };
}

function* withNetwork(): Generator<Figure> {
  using strong = open(wired), loose = open(wired, { method: { coupling: "loose" } });
  const { mesh, reduced } = strong.conductor.purkinje!, times = solveTimes(strong, loose);
  yield {
    what: "strong coupling is faster than loose",
    value: times[1] / times[0],
    unit: "times",
    least: 1,
  };
  yield {
    what: "fewer network nodes when condensed (paper: 3.7)",
    value: mesh.owned / reduced.size,
    unit: "times",
  };
  for (
    const [name, paper] of [["transfers", "8"], ["acceleration", "4"], [
      "networkSmoothing",
      "11 to 16",
    ]]
  ) {
    const value = 100 * strong.phases.seconds[name] / secondsIn(strong, SOLVER_PHASES);
    yield { what: `${name} in a cycle (paper: ${paper})`, value, unit: "%" };
  }
}

/** Of the time that the first 30 ms take. */
function shareOfSolves(model: Scenario<ScenarioData>, changes: Changes<ScenarioData>): number {
  using physics = open(model, changes);
  physics.advance(30, () => {});
  const all = Object.keys(physics.phases.seconds);
  return secondsIn(physics, ["potential", ...SOLVER_PHASES]) / secondsIn(physics, all);
}

function runExample(ranks: number): Summary {
  const out = Deno.makeTempDirSync();
  try {
    output([
      ...[here("../rheobase"), "run", here("../../scenarios/heart-in-torso.ts"), "--out", out],
      ...["--ranks", `${ranks}`, "--set", "time.end=20 ms"],
    ]);
    return JSON.parse(Deno.readTextFileSync(`${out}/summary.json`));
  } finally {
    Deno.removeSync(out, { recursive: true });
  }
}

export default function* (): Generator<Figure> {
  const rounds = Array.from(
    { length: 3 },
    () => [1, 2].map((ranks) => runExample(ranks).seconds.stepping),
  );
  const [one, two] = [0, 1].map((k) => Math.min(...rounds.map((round) => round[k])));
  yield {
    what: "two ranks against one, best of 3 (paper: 2.15 for 2.5)",
    value: one / two,
    unit: "times",
    least: 1.5,
  };
  yield* againstBoomerAmg();
  yield* withNetwork();
  for (const [interval, paper] of [[1, 40], [0.2, 70]]) {
    const value = 100 * shareOfSolves(paced, { method: { solveEvery: `${interval} ms` } });
    yield { what: `solves every ${interval} ms in a run (paper: ${paper})`, value, unit: "%" };
  }
}
