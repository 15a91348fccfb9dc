/** A slab's solution on one mesh. */
import { blockOf } from "../../spaces/forest/block.ts";
import { Gauge, Places } from "../../spaces/forest/gauge.ts";
import { Transfer } from "../../spaces/forest/transfer.ts";
import { centred, valuesAt } from "../../spaces/slab/history.ts";
import { sizeOf } from "../../spaces/slab/prisms.ts";
import { incomingLoads, massOn, sourceLoads } from "./loads.ts";
import type { Effort } from "./newton.ts";
import type { Problem, Trace } from "./problem.ts";
import { finestOf } from "./settings.ts";
import type { SlabMesh, Stage } from "./stage.ts";

export interface Pass {
  mesh: SlabMesh;
  start: number;
  duration: number;
  /** The free nodes, in all layers and over all ranks. */
  nodes: number;
  effort: Effort;
  /** Values on the prisms, for the fields of a trace. Euler's steps keep only the potentials. */
  fields: Float64Array[];
}

/** A pass that is good enough to mark leaves by. `finish` makes it final. Collective. */
export interface Draft extends Pass {
  finish(): Trace;
}

/** How many times the tolerance a draft's residual may be. */
const ROUGH = 1000;

/** A vector of the equations, from each field's free values. */
function vectorOf({ equations, space }: Stage, valuesOf: (field: number) => Float64Array) {
  const x = equations.vector();
  for (let field = 0; field < equations.potentials + equations.states; field++) {
    const [first, stride] = equations.placeOf(field), values = valuesOf(field);
    for (let node = 0; node < space.halo.owned; node++) x[first + stride * node] = values[node];
  }
  return x;
}

/** The same for unknowns, of which the first may be φᵢ. */
function unknownsOf(stage: Stage, valuesOf: (field: number) => Float64Array): Float64Array {
  const { equations } = stage,
    x = vectorOf(stage, valuesOf),
    { first, second } = equations.partsOf(x);
  if (equations.parabolic) equations.add(first, first, 1, second);
  return x;
}

/** The blocks of each field. Collective. */
function fieldsOf({ equations, space }: Stage, x: Float64Array): Float64Array[] {
  const free = space.halo.vector(), { voltage } = equations.cellsOf(x);
  return Array.from({ length: equations.potentials + equations.states }, (_, field) => {
    const [first, stride] = equations.placeOf(field), from = field ? x : voltage;
    for (let node = 0; node < space.halo.owned; node++) free[node] = from[first + stride * node];
    return space.expand(free);
  });
}

/** The right side of a slab or a step, from each field's loads on the bottom. Collective. */
function rightSide(
  problem: Problem,
  stage: Stage,
  bottom: Float64Array[],
  guess: Float64Array,
  [start, duration]: number[],
): Float64Array {
  const { equations, mesh, space } = stage, { forest, indices, prisms } = mesh.cutAt(0);
  const loads = space.blocks(), free = space.halo.vector();
  const right = vectorOf(stage, (field) => {
    prisms.forEach(({ nodes }, k) => {
      const from = forest.leaves[k].first, to = space.firsts[indices[k]], own = bottom[field];
      for (let node = 0; node < nodes; node++) loads[to + node] = own[from + node];
    });
    return space.collect(loads, free);
  });
  problem.phases.lap("transfer");
  const sources = problem.sourcesIn(start, duration), { first, states } = equations.partsOf(right);
  if (sources.length > 0) {
    space.collect(sourceLoads(stage, sources, start, duration), free);
    equations.add(first, first, 1, free);
    equations.reaction?.addStimulus(equations.cellsOf(guess), free, states);
  }
  problem.phases.lap("sources");
  return right;
}

/** The `incoming` trace, held constant in time. Collective. */
function heldGuess(stage: Stage, { fields, forest }: Trace): Float64Array {
  const { mesh: { prisms }, space: { frees, halo, homes } } = stage, { dimension } = forest;
  const rows = new Float64Array((dimension + 1) * halo.owned);
  prisms.forEach(({ first, footprint: { cells, level, origin, patch }, nodes }, k) => {
    const { indices } = blockOf(dimension, cells);
    for (
      let unknown = frees[k], at = (dimension + 1) * unknown;
      unknown < frees[k + 1];
      unknown++
    ) {
      const place = indices[(homes[unknown] - first) % nodes];
      rows[at++] = patch;
      for (let axis = 0; axis < dimension; axis++) {
        rows[at++] = (origin[axis] + place[axis] / cells) / 2 ** level;
      }
    }
  });
  using gauge = new Gauge(forest, new Places(rows, dimension));
  return unknownsOf(stage, (field) => gauge.read(fields[field]));
}

/** The top of a slab, with a mean φₑ of zero. Collective. */
function topOf({ settings }: Problem, mesh: SlabMesh, fields: Float64Array[]): Trace {
  const cut = mesh.cutAt(1);
  return {
    forest: cut.forest,
    fields: settings.form ? fields.with(1, centred(cut, fields[1])) : fields,
  };
}

/** The whole slab as one system, from the `last` pass if there was one. Collective. */
export function galerkinPass(
  problem: Problem,
  stage: Stage,
  incoming: Trace,
  start: number,
  last?: Pass,
): Draft {
  const { adapt, tolerance } = problem.settings,
    { duration, equations, layers, mesh, newton, space } = stage;
  const transfer = last && new Transfer(last.mesh.forest, mesh.forest);
  const x = transfer
    ? unknownsOf(stage, (field) => space.pick(transfer.interpolate(last.fields[field])))
    : heldGuess(stage, incoming);
  const shortest = duration / finestOf(problem.settings);
  equations.reaction?.times.forEach((_, k, times) => times[k] = start + shortest * layers[k]);
  const right = rightSide(problem, stage, incomingLoads(problem, incoming, mesh.cutAt(0)), x, [
    start,
    duration,
  ]);
  const effort = { steps: 0, iterations: 0, mostIterations: 0 };
  const solve = (within: number): Float64Array[] => {
    newton.solve(x, right, within, effort);
    return fieldsOf(stage, x);
  };
  return {
    ...{ mesh, start, duration, nodes: space.unknowns, effort },
    fields: solve(adapt ? ROUGH * tolerance : tolerance),
    finish() {
      if (adapt) this.fields = solve(tolerance);
      return topOf(problem, mesh, this.fields.map((values) => valuesAt(mesh.cutAt(1), 1, values)));
    },
  };
}

/** The slab in equal steps of implicit Euler. Collective. */
export function eulerPass(problem: Problem, stage: Stage, incoming: Trace, start: number): Draft {
  const { duration, equations, mesh, newton, space } = stage, cut = mesh.cutAt(0);
  const steps = finestOf(problem.settings), step = duration / steps, mass = massOn(problem, cut);
  const transfer = new Transfer(incoming.forest, mesh.forest);
  const x = unknownsOf(stage, (field) => space.pick(transfer.interpolate(incoming.fields[field])));
  const fields = Array.from(
    { length: equations.potentials },
    () => new Float64Array(sizeOf(mesh.prisms)),
  );
  const effort = { steps: 0, iterations: 0, mostIterations: 0 };
  let now = fieldsOf(stage, x);
  for (let layer = 0; layer <= steps; layer++) {
    if (layer > 0) {
      const bottom = layer > 1
        ? now.map((blocks) => mass.apply(blocks, space.blocks()))
        : incomingLoads(problem, incoming, cut);
      equations.reaction?.times.fill(start + layer * step);
      const right = rightSide(problem, stage, bottom, x, [start + (layer - 1) * step, step]);
      newton.solve(x, right, problem.settings.tolerance, effort);
      now = fieldsOf(stage, x);
    }
    fields.forEach((values, field) =>
      mesh.prisms.forEach(({ first, nodes }, k) => {
        values.set(
          now[field].subarray(space.firsts[k], space.firsts[k + 1]),
          first + layer * nodes,
        );
      })
    );
  }
  const nodes = space.unknowns * (steps + 1);
  return { mesh, start, duration, nodes, effort, fields, finish: () => topOf(problem, mesh, now) };
}
