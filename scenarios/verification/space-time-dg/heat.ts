/** The heat equation on the slabs that tissue runs on, refined by the exact error. */
import { WIDTH } from "../../../src/mesh/forest/cube.ts";
import { Forest } from "../../../src/mesh/forest/forest.ts";
import { gridCubes } from "../../../src/mesh/forest/grid.ts";
import { Tessellation } from "../../../src/mesh/forest/tessellation.ts";
import { Comm } from "../../../src/native/comm.ts";
import { kernels } from "../../../src/native/kernels.ts";
import { spareMemoryMb } from "../../../src/native/memory.ts";
import type { Pass } from "../../../src/physics/space-time/pass.ts";
import { type Problem, slabPhases, type Trace } from "../../../src/physics/space-time/problem.ts";
import { slabSchema, type SlabSettings } from "../../../src/physics/space-time/settings.ts";
import { type Slab, Slabs, type Start } from "../../../src/physics/space-time/slabs.ts";
import { blocksOf } from "../../../src/spaces/forest/block.ts";
import { BlockSpace } from "../../../src/spaces/forest/space.ts";
import { Stencils } from "../../../src/spaces/forest/stencils.ts";
import { sectionsOf } from "../../../src/spaces/slab/prisms.ts";
import { exactAt, type Norm, SOURCE, squaredError } from "./gaussian.ts";

const IDENTITY = new Float64Array(WIDTH * WIDTH).map((_, k) => Number(k % (WIDTH + 1) === 0));
export const SLAB = 0.5, SLABS = 10;

/** A box of side 2, in two patches along each axis, with a conductivity of 1. Collective. */
export function heatProblem(
  dimension: number,
  changes: Partial<SlabSettings>,
  comm = Comm.world(),
): Problem {
  const twos = new Array(dimension).fill(2);
  comm.rootFirst(kernels);
  return {
    base: Tessellation.of(comm, dimension, gridCubes(comm, twos, twos)),
    team: { comm, threads: 1 },
    settings: {
      ...slabSchema.parse({}),
      stabilisation: 0,
      halvings: 0,
      tolerance: 1e-6,
      ...changes,
    },
    slab: SLAB,
    unit: 1,
    sections: sectionsOf(() => "", () => ({ capacity: 1, inside: IDENTITY })),
    memoryMb: spareMemoryMb(comm),
    phases: slabPhases(),
    sourcesIn: () => [SOURCE],
    mark: () => [],
  };
}

/** A function's values at the nodes of the last level. Collective. */
export function traceOf(
  { base, settings }: Problem,
  valueAt: (point: Float64Array) => number,
): Trace {
  const forest = Forest.uniform(base, settings.block, settings.levels - 1);
  using space = new BlockSpace(forest, { glue: "conforming" });
  return { forest, fields: [space.expand(space.vectorOf(valueAt))] };
}

/** On each prism. */
export function squaredErrors(
  { base, team }: Problem,
  pass: Omit<Pass, "effort" | "nodes">,
  norm: Norm,
): number[] {
  const { duration, fields: [values], mesh: { prisms }, start } = pass;
  const layers = prisms.flatMap((prism) => new Array<typeof prism>(prism.steps + 1).fill(prism));
  const blocks = blocksOf(team, base.dimension, layers.map(({ footprint }) => footprint));
  const tables = layers.map(({ section }) => norm === "gradient" ? section.inside : section.mass);
  const product = new Stencils(blocks, tables).apply(values, blocks.blocks());
  return prisms.map((prism) => squaredError(prism, [start, duration], values, product, norm));
}

const total = (comm: Comm, values: number[]): number => comm.sum(values.reduce((a, b) => a + b, 0));

/** Marks the leaves with a `share` of the worst error that can be refined, until a slab's error is `goal`. */
function markByError(problem: Problem, goal: number, share: number): Problem["mark"] {
  const { comm } = problem.team;
  return (pass, refinable) => {
    const squares = squaredErrors(problem, pass, "gradient"),
      done = total(comm, squares) <= goal ** 2;
    const worst = comm.max(
      squares.reduce((most, own, k) => refinable[k] ? Math.max(most, own) : most, 0),
    );
    return squares.map((own, k) => !done && refinable[k] && own >= share ** 2 * worst);
  };
}

export interface HeatCase {
  dimension: number;
  depth: number;
  /** The error of the uniform mesh at that depth, if this one is to adapt until it is within a quarter. */
  uniformError?: number;
  /** Of the worst error, from which leaves are marked. The default is the thesis's. */
  share?: number;
  settings?: Partial<SlabSettings>;
  norms?: Norm[];
  slabs?: number;
  comm?: Comm;
  visit?(slab: Slab): void;
}

export interface HeatResult extends Record<Norm, number> {
  /** Summed over the slabs' last meshes. */
  unknowns: number;
  seconds: Record<string, number>;
}

/** Collective. */
export function solveHeat(given: HeatCase): HeatResult {
  const { comm = Comm.world(), depth, dimension, norms = ["gradient"], uniformError } = given;
  const problem = heatProblem(dimension, {
    levels: depth + 1,
    adapt: !!uniformError,
    ...given.settings,
  }, comm);
  if (uniformError) {
    problem.mark = markByError(
      problem,
      1.25 * uniformError / Math.sqrt(SLABS),
      given.share ?? 0.75,
    );
  }
  const squares = { gradient: 0, value: 0, rate: 0 };
  using slabs = new Slabs(problem);
  let from: Start = {
    time: 0,
    trace: traceOf(problem, (x) => exactAt(x, dimension, 0)),
    reach: SLAB,
  };
  let unknowns = 0;
  while (from.time < (given.slabs ?? SLABS) * SLAB) {
    problem.phases.start();
    const slab = slabs.run(from);
    for (const norm of norms) squares[norm] += total(comm, squaredErrors(problem, slab, norm));
    unknowns += slab.nodes;
    given.visit?.(slab);
    from = slab.next;
  }
  const [gradient, value, rate] = Object.values(squares).map(Math.sqrt);
  return { gradient, value, rate, unknowns, seconds: problem.phases.seconds };
}
