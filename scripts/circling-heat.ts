/**
 * The circling Gaussian in 2+1 dimensions, in a process of its own, so that its memory can be told.
 * `CASE` is "euler DEPTH PRECONDITIONER" or "slabs DEPTH ERROR". It prints a `Cost`.
 */
import { exactAt, SOURCE } from "../scenarios/verification/space-time-dg/gaussian.ts";
import {
  heatProblem,
  SLAB,
  SLABS,
  solveHeat,
  squaredErrors,
} from "../scenarios/verification/space-time-dg/heat.ts";
import { Forest } from "../src/mesh/forest/forest.ts";
import { Matrix } from "../src/native/matrix.ts";
import { peakMemoryMb } from "../src/native/memory.ts";
import { massOn, sourceLoads } from "../src/physics/space-time/loads.ts";
import { SlabMesh } from "../src/physics/space-time/stage.ts";
import { BlockSpace } from "../src/spaces/forest/space.ts";
import { assemble, INSIDE, sumOf, TIME } from "../src/spaces/slab/matrices.ts";

export interface Cost {
  unknowns: number;
  error: number;
  /** All but measuring the error; and the part of that in the linear solver, with its set-up. */
  seconds: number;
  solving: number;
  memoryMb: number;
}

const BLOCK = 16;
/** Leaves are marked from this share of the worst error. The thesis's 0.75 takes more passes. */
const SHARE = 0.35;

/** As lean as it comes: one matrix, and PETSc's conjugate gradients from an extrapolated guess. */
function uniformEuler(depth: number, preconditioner: string): Omit<Cost, "memoryMb"> {
  const problem = heatProblem(2, { inTime: "euler", block: 1, levels: 1 }), { phases } = problem;
  const step = SLAB / (4 << depth), steps = SLABS * SLAB / step;
  phases.start();
  const mesh = new SlabMesh(problem, Forest.uniform(problem.base, BLOCK, depth - 2));
  using space = new BlockSpace(mesh.forest, { glue: "conforming" });
  const [layout, rows] = assemble(space, mesh.prisms, 2, step, sumOf(TIME, INSIDE));
  using matrix = new Matrix(layout, rows, rows.weights);
  phases.lap("assembly");
  const defaults = { sub_pc_factor_levels: 0 };
  using solver = matrix.solver({
    method: "cg",
    preconditioner,
    relative: 1e-5,
    absolute: 0,
    defaults,
  });
  phases.lap("factors");
  const mass = massOn(problem, mesh.cutAt(0)), x = space.vectorOf((point) => exactAt(point, 2, 0));
  const before = x.slice(),
    right = x.slice(),
    blocks = space.expand(x),
    layers = new Float64Array(2 * blocks.length);
  const keep = (layer: number): void =>
    mesh.prisms.forEach(({ first, nodes }) =>
      layers.set(blocks.subarray(first / 2, first / 2 + nodes), first + layer * nodes)
    );
  let square = 0;
  for (let n = 0; n < steps; n++) {
    keep(0);
    phases.start();
    space.collect(
      mass.apply(blocks, sourceLoads({ mesh, space }, [SOURCE], n * step, step), 1, 1),
      right,
    );
    for (let k = 0; k < x.length; k++) {
      const now = x[k];
      x[k] += now - before[k];
      before[k] = now;
    }
    phases.lap("sources");
    solver.solve(right, x);
    space.expand(x, blocks);
    phases.lap("krylov");
    keep(1);
    const pass = { mesh, start: n * step, duration: step, fields: [layers] };
    square += squaredErrors(problem, pass, "gradient").reduce((a, b) => a + b);
  }
  return {
    unknowns: space.unknowns * (steps + SLABS),
    error: Math.sqrt(square),
    ...timesOf(phases.seconds),
  };
}

function timesOf(all: Record<string, number>) {
  return {
    seconds: Object.values(all).reduce((a, b) => a + b),
    solving: all.residual + all.factors + all.krylov,
  };
}

function adaptiveSlabs(depth: number, error: number): Omit<Cost, "memoryMb"> {
  const { gradient, seconds, unknowns } = solveHeat({
    dimension: 2,
    depth,
    uniformError: error / 1.25,
    share: SHARE,
    settings: { tolerance: 1e-4 },
  });
  return { unknowns, error: gradient, ...timesOf(seconds) };
}

const [method, depth, last] = Deno.env.get("CASE")!.split(" ");
// A small run first loads the libraries.
solveHeat({ dimension: 2, depth: 0, slabs: 1 });
const idle = peakMemoryMb(),
  cost = method === "euler" ? uniformEuler(+depth, last) : adaptiveSlabs(+depth, +last);
console.log(JSON.stringify({ ...cost, memoryMb: peakMemoryMb() - idle }));
