/** Small forests, and the plain operators on them. */
import { forEachIndex, WIDTH } from "../../../src/mesh/forest/cube.ts";
import { Forest } from "../../../src/mesh/forest/forest.ts";
import { gridCubes } from "../../../src/mesh/forest/grid.ts";
import { type Cube, Tessellation } from "../../../src/mesh/forest/tessellation.ts";
import { Comm } from "../../../src/native/comm.ts";
import { combined, Integrals } from "../../../src/spaces/forest/integrals.ts";
import type { BlockSpace } from "../../../src/spaces/forest/space.ts";
import { Stencils } from "../../../src/spaces/forest/stencils.ts";

/** A number in [0, 1) that depends on nothing but the seeds, so that all ranks agree on it. */
export function chance(...seeds: number[]): number {
  let hash = 1;
  for (const seed of seeds.flatMap((seed) => [seed % 2 ** 30, seed / 2 ** 30])) {
    hash = Math.imul(hash ^ seed, 0x9e3779b1);
    hash = Math.imul(hash ^ hash >>> 15, 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return (hash >>> 0) / 2 ** 32;
}

/** The same cube with its axes in another `order`, and those in the bits of `flips` reversed. */
export function turned(cube: Cube, order: number[], flips: number): Cube {
  const vertices: number[] = [], points = new Float64Array(cube.points.length);
  forEachIndex(order.length, 2, (at, corner) => {
    const old = at.reduce((bits, bit, k) => bits | bit << order[k], 0) ^ flips;
    vertices.push(cube.vertices[old]);
    points.set(cube.points.subarray(WIDTH * old, WIDTH * (old + 1)), WIDTH * corner);
  });
  return { ...cube, vertices, points };
}

export function turnedAtRandom(cube: Cube): Cube {
  const axes = Array.from({ length: Math.log2(cube.vertices.length) }, (_, k) => k);
  const order = axes.sort((a, b) => chance(cube.element, a) - chance(cube.element, b));
  return turned(cube, order, Math.floor(chance(cube.element, 9) * cube.vertices.length));
}

/** Unit cubes, `counts` along the axes. Collective. */
export function grid(counts: number[], change = (cube: Cube) => cube, comm = Comm.world()) {
  return Tessellation.of(comm, counts.length, gridCubes(comm, counts, counts).map(change));
}

/** Each round halves about a third of the deepest leaves, whatever their neighbours. Collective. */
export function ragged(patches: Tessellation, cells: number, depth: number, seed = 0): Forest {
  let forest = Forest.uniform(patches, cells);
  for (let round = 0; round < depth; round++) {
    const share = round === 0 ? 0.5 : 1.5 / 2 ** patches.dimension;
    forest = forest.refined(({ key, level }) =>
      level === round && chance(seed, key, level) < share
    );
  }
  return forest;
}

/** One leaf on each patch. Collective. */
export function patchwork(patches: Tessellation, cellsOf: (element: number) => number): Forest {
  const roots = Forest.uniform(patches, 2);
  return Forest.packed(
    patches,
    roots.leaves.map((leaf) => ({ ...leaf, cells: cellsOf(roots.patchOf(leaf).element) })),
  );
}

const IDENTITY = new Float64Array(WIDTH * WIDTH).map((_, k) => Number(k % (WIDTH + 1) === 0));

/** M + weight K, with a conductivity of 1. */
export function operatorOn(space: BlockSpace, weight: number): Stencils {
  const integrals = new Integrals({
    kindOf: () => "",
    integrate(block) {
      const { mass, stiffness } = block.integrate(IDENTITY);
      return combined(1, mass, weight, stiffness);
    },
  });
  return new Stencils(space, integrals.of(space.forest));
}

export function linear([x, y, z, t]: Iterable<number>): number {
  return 1 + 2 * x - 3 * y + 5 * z - 7 * t;
}

/** The largest difference among the first `count` entries, over all ranks. Collective. */
export function gap(comm: Comm, a: Float64Array, b: Float64Array, count = a.length): number {
  let most = 0;
  for (let k = 0; k < count; k++) most = Math.max(most, Math.abs(a[k] - b[k]));
  return comm.max(Number.isNaN(most) ? Infinity : most);
}
