/** The right side of a slab's equations: what comes in through its bottom, and from its sources. */
import { blocksOf } from "../../spaces/forest/block.ts";
import { Stencils } from "../../spaces/forest/stencils.ts";
import { Transfer } from "../../spaces/forest/transfer.ts";
import { prismsOf } from "../../spaces/slab/prisms.ts";
import type { Cut } from "../../spaces/slab/history.ts";
import type { Problem, Source, Trace } from "./problem.ts";
import type { Stage } from "./stage.ts";

export function massOn({ base, team }: Problem, { forest, prisms }: Cut) {
  const tables = prisms.map(({ section }) => section.mass);
  return new Stencils(blocksOf(team, base.dimension, forest.leaves), tables);
}

/**
 * For each field of the `incoming` trace, its integrals against the shape functions of a cut:
 * exact, or of its interpolant on that. Collective.
 */
export function incomingLoads(problem: Problem, incoming: Trace, bottom: Cut): Float64Array[] {
  const { base, sections, settings } = problem, { fields, forest } = incoming;
  const transfer = new Transfer(forest, bottom.forest), mass = massOn(problem, bottom);
  if (settings.transfer === "local") {
    return fields.map((blocks) => mass.apply(transfer.interpolate(blocks), mass.space.blocks()));
  }
  const oldMass = massOn(problem, { forest, prisms: prismsOf(forest, base, sections, 1) });
  return fields.map((blocks) => transfer.loads(blocks, oldMass, mass));
}

/** Their integrals against the shape functions of the blocks, over a slab or a step of Euler's. */
export function sourceLoads(
  { mesh, space }: Pick<Stage, "mesh" | "space">,
  sources: Source[],
  start: number,
  duration: number,
) {
  const loads = space.blocks(), { euler } = mesh;
  mesh.prisms.forEach((prism, k) => {
    const { from, nodes, span } = prism,
      steps = euler ? 1 : prism.steps,
      step = span * duration / steps;
    for (let layer = 0; layer < steps; layer++) {
      const begin = start + from * duration + layer * step, first = space.firsts[k] + layer * nodes;
      for (const source of sources) {
        for (const [time, weight] of source.rule(begin, step, euler)) {
          const load = source.load(prism, time), late = euler ? 0 : weight * (time - begin) / step;
          for (let node = 0; load && node < nodes; node++) {
            loads[first + node] += (weight - late) * load[node];
            if (!euler) loads[first + nodes + node] += late * load[node];
          }
        }
      }
    }
  });
  return loads;
}
