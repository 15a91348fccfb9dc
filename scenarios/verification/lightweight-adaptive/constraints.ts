/** Check 1: the rows of Q, and what they reproduce. */
import { forEachIndex, pointAt } from "../../../src/mesh/forest/cube.ts";
import { Forest } from "../../../src/mesh/forest/forest.ts";
import { Comm } from "../../../src/native/comm.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { multiply } from "../../../src/spaces/forest/rows.ts";
import { BlockSpace } from "../../../src/spaces/forest/space.ts";
import {
  gap,
  grid,
  linear,
  operatorOn,
  patchwork,
  ragged,
  turned,
  turnedAtRandom,
} from "../bench/forests.ts";

const EXACT = 1e-12;

/** For two squares side by side, how far a slave node's row is from `expected`, by [patch, j]. */
function rowError(cells: number[], slave: number, j: number, expected: number[][]): number {
  const forest = patchwork(grid([2, 1], undefined, Comm.self()), (element) => cells[element]);
  using space = new BlockSpace(forest, { glue: "mortar" });
  const nodeOf = (patch: number, j: number): number =>
    forest.leaves[patch].first + j * (cells[patch] + 1) + (patch === 0 ? cells[0] : 0);
  const { q: { starts, columns, weights }, homes } = space,
    row = space.blocks(),
    node = nodeOf(slave, j);
  for (let k = starts[node]; k < starts[node + 1]; k++) row[homes[columns[k]]] += weights[k];
  for (const [patch, j, weight] of expected) row[nodeOf(patch, j)] -= weight;
  return Math.max(...row.map(Math.abs));
}

/** How far Q is from giving a linear function at every node. Collective. */
function linearError(forest: Forest, glue: "mortar" | "conforming"): number {
  using space = new BlockSpace(forest, { glue });
  const exact = space.blocks();
  for (const leaf of forest.leaves) {
    const corners = forest.cornersOf(leaf);
    forEachIndex(forest.dimension, leaf.cells + 1, (at, node) => {
      exact[leaf.first + node] = linear(pointAt(corners, at.map((i) => i / leaf.cells)));
    });
  }
  return gap(forest.comm, space.expand(space.vectorOf(linear)), exact);
}

function productError(): number {
  const forest = patchwork(grid([3, 2, 2], turnedAtRandom), (element) => 2 << element % 3);
  using space = new BlockSpace(forest, { glue: "mortar" });
  const system = operatorOn(space, 0.05), { comm, owned } = space.halo;
  const valueOf = (number: number): number => Math.sin(number);
  const x = space.halo.numbering().map(valueOf), [layout, rows] = system.assemble();
  const free = space.collect(system.apply(space.expand(x), space.blocks()));
  return gap(comm, multiply(rows, layout.numbering().map(valueOf), new Float64Array(owned)), free);
}

export function* constraints(): Generator<CheckResult> {
  const eighths = [-1, 2, 6, 2, -1].map((weight, k) => [1, 2 + k, weight / 8]);
  yield atMost(
    1,
    "a slave's row at ratio 2, off (−1, 2, 6, 2, −1)/8",
    rowError([4, 8], 0, 2, eighths),
    EXACT,
  );
  const first = rowError([4, 4], 1, 1, [[0, 1, 1], [0, 0, 0.5], [1, 0, -0.5]]);
  yield atMost(1, "the first row on matching meshes, off m₁ + (m₀ − s₀)/2", first, EXACT);

  const faces = [[0, 1, 2], [0, 2, 1]].flatMap((order) =>
    [0, 2, 4, 6].map((flips) =>
      grid([2, 1, 1], (cube) => cube.element ? turned(cube, order, flips) : cube)
    )
  );
  for (const ratio of [1, 2, 4, 8, 16]) {
    const coarse = ratio < 8 ? 4 : 2;
    const errors = faces.map((pair) =>
      linearError(patchwork(pair, (e) => e ? coarse : coarse * ratio), "mortar")
    );
    yield atMost(
      1,
      `a linear field at ratio ${ratio}, in 8 orientations`,
      Math.max(...errors),
      EXACT,
    );
  }
  for (const counts of [[6], [3, 3], [2, 2, 2], [2, 2, 1]]) {
    const flat = grid(counts, turnedAtRandom), patches = counts[2] === 1 ? flat.extruded(1) : flat;
    for (const glue of ["conforming", "mortar"] as const) {
      const error = linearError(ragged(patches, 2, 3), glue);
      yield atMost(
        1,
        `a linear field on ragged ${patches.dimension}D trees, ${glue}`,
        error,
        EXACT,
      );
    }
  }
  using slab = new BlockSpace(Forest.uniform(grid([16, 16, 1]), 4), { glue: "mortar" });
  yield near(1, "mortar unknowns in the slab", slab.unknowns, 27_680, 0);
  yield atMost(1, "the product without a matrix, off the assembled one", productError(), EXACT);
}
