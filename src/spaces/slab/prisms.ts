/** A slab's leaves, each as a block in space times some steps in time. */
import { WIDTH } from "../../mesh/forest/cube.ts";
import type { Forest } from "../../mesh/forest/forest.ts";
import { cornersOf, footprintOf, type Leaf, nodesOf } from "../../mesh/forest/leaf.ts";
import type { Patch, Tessellation } from "../../mesh/forest/tessellation.ts";
import { type BlockGeometry, Integrals } from "../forest/integrals.ts";
import { coefficientAt, type Table } from "../forest/stencils.ts";

/** What a block in space is made of. Tensors are as `BlockGeometry` takes them. */
export interface Medium {
  capacity: number;
  inside: Float64Array;
  /** A bidomain's second tensor. */
  outside?: Float64Array;
}

/** The integrals over a block in space. */
export interface Section {
  capacity: number;
  /** With the capacity. */
  mass: Table;
  inside: Table;
  outside?: Table;
  /** For the indicators. */
  shape: Table;
  /** What each node stands for, without the capacity. */
  volumes: Float64Array;
  /** Of an element. */
  diameter: number;
}

/** Its values are layers of `nodes`, one for each end of a step, from `first`. */
export interface Prism {
  footprint: Leaf;
  patch: Patch;
  section: Section;
  nodes: number;
  first: number;
  steps: number;
  /** Its start and its length, as shares of the slab. */
  from: number;
  span: number;
}

function longestDiagonal(corners: Float64Array): number {
  const last = corners.length / WIDTH - 1;
  const diagonal = (corner: number) =>
    [0, 1, 2].map((k) => corners[WIDTH * corner + k] - corners[WIDTH * (last - corner) + k]);
  return Math.max(...Array.from({ length: last }, (_, corner) => Math.hypot(...diagonal(corner))));
}

/** `kindOf` is as an `Integrand` has it. */
export function sectionsOf(
  kindOf: (patch: Patch) => string | undefined,
  mediumOf: (block: BlockGeometry, patch: Patch, leaf: Leaf) => Medium,
): Integrals<Section> {
  return new Integrals({
    kindOf,
    integrate(block, patch, leaf): Section {
      const { capacity, inside, outside } = mediumOf(block, patch, leaf), { dimension } = block;
      const { mass, stiffness } = block.integrate(inside);
      const volumes = new Float64Array(nodesOf(dimension, leaf));
      for (let node = 0; node < volumes.length; node++) {
        for (let direction = 0; direction < 3 ** dimension; direction++) {
          const place = coefficientAt(dimension, node, direction);
          volumes[node] += mass.values[place];
          mass.values[place] *= capacity;
        }
      }
      return {
        capacity,
        mass,
        inside: stiffness,
        outside: outside && block.integrate(outside, false).stiffness,
        shape: block.measure(inside, 1),
        volumes,
        diameter: longestDiagonal(cornersOf(patch.points, leaf)) / leaf.cells,
      };
    },
  });
}

/**
 * One for each of this rank's leaves. If the forest is on `base` itself and so has no axis for
 * time, each takes the whole slab in `steps`. Collective.
 */
export function prismsOf(
  forest: Forest,
  base: Tessellation,
  sections: Integrals<Section>,
  steps: number,
): Prism[] {
  const { comm, dimension } = base, flat = forest.dimension === dimension;
  const leaves = flat ? forest.leaves : forest.leaves.map(footprintOf);
  const patches = base.fetch(leaves.map(({ patch }) => patch));
  const all = comm.agree(() =>
    sections.of({ leaves, patchOf: ({ patch }) => patches.get(patch)! })
  );
  let end = 0;
  return leaves.map((footprint, k): Prism => {
    const { cells, level, origin, patch } = forest.leaves[k], span = flat ? 1 : 2 ** -level;
    const nodes = nodesOf(dimension, footprint), first = end, own = flat ? steps : cells;
    end += nodes * (own + 1);
    const from = flat ? 0 : origin[dimension] * span;
    return {
      footprint,
      patch: patches.get(patch)!,
      section: all[k],
      nodes,
      first,
      steps: own,
      from,
      span,
    };
  });
}

/** How many values a function on them has. */
export function sizeOf(prisms: Prism[]): number {
  return prisms.reduce((sum, { nodes, steps }) => sum + nodes * (steps + 1), 0);
}
