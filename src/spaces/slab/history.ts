/** Functions on a slab's prisms: what they are at one time, and how steep they are. */
import type { Forest } from "../../mesh/forest/forest.ts";
import type { Team } from "../../native/comm.ts";
import { blockOf, blocksOf } from "../forest/block.ts";
import { Indicators } from "../forest/indicators.ts";
import type { Prism } from "./prisms.ts";

/** The prisms that reach through one time, which are the leaves of a forest in space. */
export interface Cut {
  forest: Forest;
  prisms: Prism[];
}

/** A function's blocks on a cut, at a share of the slab. */
export function valuesAt({ forest, prisms }: Cut, share: number, values: Float64Array) {
  const blocks = new Float64Array(forest.nodes);
  prisms.forEach(({ first, from, nodes, span, steps }, k) => {
    const place = (share - from) / span * steps, layer = Math.min(steps - 1, Math.floor(place));
    const late = place - layer, start = first + layer * nodes, to = forest.leaves[k].first;
    for (let node = 0; node < nodes; node++) {
      blocks[to + node] = (1 - late) * values[start + node] + late * values[start + nodes + node];
    }
  });
  return blocks;
}

/** Subtracts their mean from blocks on a cut. Collective. */
export function centred({ forest, prisms }: Cut, blocks: Float64Array): Float64Array {
  let total = 0, volume = 0;
  prisms.forEach(({ section: { volumes } }, k) => {
    for (let node = 0, { first } = forest.leaves[k]; node < volumes.length; node++) {
      total += volumes[node] * blocks[first + node];
      volume += volumes[node];
    }
  });
  const sums = forest.comm.reduce("sum", Float64Array.of(total, volume));
  return blocks.map((value) => value - sums[0] / sums[1]);
}

export interface Steepness {
  /** The root of ∫|∇u|² over the prism. */
  gradient: number;
  /** The same, as the mean change of u across an element in space. */
  change: number;
}

/** For each prism of a slab of that duration, by the trapezoid rule in time. */
export function steepnessOf(
  team: Team,
  dimension: number,
  prisms: Prism[],
  duration: number,
  values: Float64Array,
): Steepness[] {
  const layers = prisms.flatMap((prism) => new Array<Prism>(prism.steps + 1).fill(prism));
  const indicators = new Indicators(
    blocksOf(team, dimension, layers.map(({ footprint }) => footprint)),
    layers.map(({ section }) => section.shape),
  );
  indicators.addGradient(1, values);
  let first = 0;
  return prisms.map(({ span, steps }) => {
    const { squares } = indicators, unit = indicators.unit(first, "gradient");
    let sum = -(squares[first] + squares[first + steps]) / 2;
    for (const end = first + steps; first <= end; first++) sum += squares[first];
    const mean = Math.max(0, sum / steps);
    return { gradient: Math.sqrt(mean * span * duration), change: Math.sqrt(mean / unit) };
  });
}

/** The largest change along an edge of any of a prism's elements: in space, and with `inTime`. */
export function largestChange(prism: Prism, values: Float64Array, inTime: boolean): number {
  const { first, footprint: { cells, origin }, nodes, steps } = prism;
  const { indices } = blockOf(origin.length, cells);
  let most = 0;
  for (let layer = 0, at = first; layer <= steps; layer++) {
    for (let node = 0; node < nodes; node++, at++) {
      for (let axis = 0, stride = 1; axis < origin.length; axis++, stride *= cells + 1) {
        if (indices[node][axis]) most = Math.max(most, Math.abs(values[at] - values[at - stride]));
      }
      if (inTime && layer) most = Math.max(most, Math.abs(values[at] - values[at - nodes]));
    }
  }
  return most;
}
