/** The voxel space on an image of an ellipsoidal shell: memory, speed and strong scaling. */
import { join } from "node:path";
import { Scratch, shell } from "../../scenarios/verification/propag-hybrid/images.ts";
import type { Summary } from "../../src/results/summary.ts";
import { type Figure, runScenario } from "../measure.ts";

const ROUNDS = 7;
const NO_FILES = ["checkpoint.atEnd=false", "output.report=false"];
const IMEX = ["method.integrator=euler", "method.diffusion=implicit", "method.krylov=bicgstab"];

/** The scenario's file, for voxels of this side in mm. */
function written(scratch: Scratch, side: number): string {
  const file = join(scratch.folder, "shell.json");
  Deno.writeTextFileSync(file, JSON.stringify(shell(scratch, side)));
  return file;
}

const perNodeStep = ({ steps, unknowns }: Summary, seconds: number): number =>
  1e9 * seconds / steps / unknowns;

function* memory(scratch: Scratch): Generator<Figure> {
  const tiny = written(scratch, 1), brief = ["time.end=0.2 ms", "output.every=0.1 ms"];
  // The first run fills the cache.
  const [, idle] = [0, 1].map(() => runScenario(tiny, brief));
  const file = written(scratch, 1 / 6);
  const runs = { "fixed steps": brief, "multirate steps": ["time.end=4 ms", "time.step=null"] };
  for (const [name, settings] of Object.entries(runs)) {
    const { peakMemoryMb, unknowns, seconds } = runScenario(file, settings);
    const value = 2 ** 20 * (peakMemoryMb - idle.peakMemoryMb) / (unknowns - idle.unknowns);
    yield { what: `memory, ${unknowns} nodes, ${name}`, value, unit: "bytes a node", most: 480 };
    if (settings === brief) {
      yield { what: "set-up", value: 1e6 * seconds.setup / unknowns, unit: "µs a node" };
    }
  }
}

/** Each layout at its best of several rounds, since a shared machine's noise only slows a run. */
function* scaling(file: string): Generator<Figure> {
  const teams = [[1, 1]];
  for (let cores = 2; cores <= Math.max(2, navigator.hardwareConcurrency); cores *= 2) {
    teams.push([cores, 1], [1, cores], ...cores > 2 ? [[cores / 2, 2]] : []);
  }
  const rounds = Array.from(
    { length: ROUNDS },
    () => teams.map(([ranks, threads]) => runScenario(file, NO_FILES, ranks, threads)),
  );
  const [alone, ...others] = teams.map((_, k) =>
    rounds.map((round) => round[k]).reduce((a, b) =>
      b.seconds.stepping < a.seconds.stepping ? b : a
    )
  );
  yield {
    what: "a step of one node",
    value: perNodeStep(alone, alone.seconds.stepping),
    unit: "ns",
  };
  yield {
    what: "diffusion's part of that",
    value: perNodeStep(alone, alone.phases.diffusion.seconds),
    unit: "ns",
  };
  yield { what: "normalised throughput", value: alone.voxels!.throughput!, unit: "beats a minute" };
  for (const { ranks, threads, seconds, voxels } of others) {
    const name = `${ranks} ranks × ${threads} threads`,
      value = alone.seconds.stepping / seconds.stepping;
    yield {
      what: `speed-up, ${name}`,
      value,
      unit: "times",
      least: ranks * threads === 2 ? 1.6 : undefined,
    };
    if (ranks > 1) {
      yield { what: `duplicated nodes, ${name}`, value: 100 * voxels!.duplicatedNodes, unit: "%" };
    }
  }
}

function* implicit(file: string): Generator<Figure> {
  for (const name of ["block-ilu", "jacobi"]) {
    const run = runScenario(file, [...NO_FILES, ...IMEX, `method.preconditioner=${name}`]);
    const most = name === "block-ilu" ? 4 : undefined;
    yield { what: `IMEX with ${name}`, value: run.solver.meanIterations, unit: "iterations", most };
    yield {
      what: `IMEX with ${name}, a step of one node`,
      value: perNodeStep(run, run.seconds.stepping),
      unit: "ns",
    };
  }
}

export default function* (): Generator<Figure> {
  using scratch = new Scratch();
  yield* memory(scratch);
  const file = written(scratch, 0.25);
  yield* scaling(file);
  yield* implicit(file);
}
