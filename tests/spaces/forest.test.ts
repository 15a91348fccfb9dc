import { deepStrictEqual, equal, ok } from "node:assert/strict";
import {
  chance,
  gap,
  grid,
  linear,
  operatorOn,
  patchwork,
  ragged,
  turnedAtRandom,
} from "../../scenarios/verification/bench/forests.ts";
import { constraints } from "../../scenarios/verification/lightweight-adaptive/constraints.ts";
import { forEachIndex, pointAt } from "../../src/mesh/forest/cube.ts";
import { Forest } from "../../src/mesh/forest/forest.ts";
import { Comm } from "../../src/native/comm.ts";
import { interpolate } from "../../src/spaces/forest/block.ts";
import { assembledSolver, patchSolver } from "../../src/spaces/forest/solvers.ts";
import { BlockSpace } from "../../src/spaces/forest/space.ts";
import { Transfer } from "../../src/spaces/forest/transfer.ts";
import { close } from "../fixtures.ts";

const world = Comm.world(), TIGHT = { relative: 1e-13, absolute: 0 };
const rough = ([x, y, z, t]) => Math.sin(37 * x + 51 * y * y + 23 * z + 41 * t * x);
const total = (values) => world.sum(values.reduce((a, b) => a + b, 0));

/** Rotated patches in 1 to 4 dimensions. */
const patchesIn = (dimension, comm = world) =>
  dimension === 4
    ? grid([2, 1, 1], turnedAtRandom, comm).extruded(1)
    : grid([[7], [3, 3], [2, 2, 2]][dimension - 1], turnedAtRandom, comm);

Deno.test("the constraints have their known rows, and reproduce linear fields", () => {
  deepStrictEqual([...constraints()].filter(({ passed }) => !passed), []);
});

Deno.test("a uniform conforming forest has the nodes of a grid, in 1 to 4 dimensions", () => {
  [7 * 8 + 1, 25 ** 2, 17 ** 3, 17 * 9 ** 3].forEach((nodes, k) => {
    using space = new BlockSpace(Forest.uniform(patchesIn(k + 1), 4, 1), { glue: "conforming" });
    equal(space.unknowns, nodes);
  });
});

Deno.test("a conforming function is continuous across jumps of up to three levels", () => {
  for (const dimension of [2, 3, 4]) {
    const forest = ragged(patchesIn(dimension, Comm.self()), 2, dimension === 4 ? 2 : 3, 1);
    using space = new BlockSpace(forest, { glue: "conforming" });
    const values = space.expand(space.vectorOf(rough)), seen = new Map();
    let compared = 0;
    for (const leaf of forest.leaves) {
      const corners = forest.cornersOf(leaf),
        steps = dimension === 4 ? 8 >> leaf.level : 16 >> leaf.level;
      forEachIndex(dimension, steps + 1, (at) => {
        if (!at.some((i) => i % steps === 0)) return;
        let value = 0;
        interpolate(
          2,
          at.map((i) => 2 * i / steps),
          (node, w) => value += w * values[leaf.first + node],
        );
        const name = pointAt(corners, at.map((i) => i / steps)).join();
        if (!seen.has(name)) return seen.set(name, value);
        close(value, seen.get(name), 1e-13, `the value at ${name}`);
        compared++;
      });
    }
    ok(compared > 100);
  }
});

Deno.test("a solve on all ranks is that on one, and each rank has its share of the nodes", () => {
  for (const dimension of [1, 2, 3, 4]) {
    for (const glue of ["conforming", "mortar"]) {
      const [shared, alone] = [world, Comm.self()].map((comm) => {
        const forest = ragged(patchesIn(dimension, comm), 2, dimension === 4 ? 2 : 3, 1);
        using space = new BlockSpace(forest, { glue });
        using solver = assembledSolver(operatorOn(space, 0.1), TIGHT);
        const x = space.halo.vector();
        solver.solve(
          space.collect(
            operatorOn(space, 0).apply(space.expand(space.vectorOf(rough)), space.blocks()),
          ),
          x,
        );
        ok(Math.abs(forest.nodes - comm.sum(forest.nodes) / comm.size) <= 3 ** dimension);
        return { x, first: space.offsets[comm.rank], owned: space.halo.owned };
      });
      close(gap(world, shared.x, alone.x.subarray(shared.first), shared.owned), 0, 1e-10);
    }
  }
});

Deno.test("the solver without a matrix agrees with the assembled one, in few iterations", () => {
  const forest = patchwork(patchesIn(3), (element) => 2 << element % 4);
  using space = new BlockSpace(forest, { glue: "mortar" });
  const system = operatorOn(space, 0.005);
  const b = space.collect(
    operatorOn(space, 0).apply(space.expand(space.vectorOf(rough)), space.blocks()),
  );
  const [free, assembled] = [patchSolver, assembledSolver].map((make) => {
    using solver = make(system, TIGHT);
    const x = space.halo.vector();
    ok(solver.solve(b, x) < 100);
    return x;
  });
  close(gap(world, free, assembled, space.halo.owned), 0, 1e-9);
});

Deno.test("both transfers keep a linear field, and the projection keeps any field's integral", () => {
  for (const dimension of [1, 2, 3, 4]) {
    const patches = patchesIn(dimension), depth = dimension === 4 ? 1 : 2;
    const pairs = [
      [ragged(patches, 2, depth, 1), ragged(patches, 2, depth, 2)],
      [patchwork(patches, (e) => 2 << e % 2), patchwork(patches, (e) => chance(e) < 0.5 ? 2 : 4)],
    ];
    for (const forests of pairs) {
      using from = new BlockSpace(forests[0], { glue: "mortar" });
      using to = new BlockSpace(forests[1], { glue: "mortar" });
      const transfer = new Transfer(...forests),
        [before, after] = [from, to].map((s) => operatorOn(s, 0));
      using solver = assembledSolver(after, TIGHT);
      const project = (blocks) => {
        const x = to.halo.vector();
        solver.solve(to.collect(transfer.loads(blocks, before, after)), x);
        return x;
      };
      const [flat, bumpy] = [linear, rough].map((f) => from.expand(from.vectorOf(f)));
      for (const moved of [to.pick(transfer.interpolate(flat)), project(flat)]) {
        close(gap(world, moved, to.vectorOf(linear), to.halo.owned), 0, 1e-9);
      }
      const kept = total(after.apply(to.expand(project(bumpy)), to.blocks()));
      close(kept, total(before.apply(bumpy, from.blocks())), 1e-10);
    }
  }
});

Deno.test("cropping takes one level off each tree", () => {
  const patches = patchesIn(2), leaves = (forest) => world.sum(forest.leaves.length);
  const deep = Forest.uniform(patches, 2).refined(({ patch }) => patch < 2).refined(({ key }) =>
    key === 0
  );
  deepStrictEqual([deep, deep.cropped(), deep.cropped().cropped()].map(leaves), [18, 12, 9]);
  ok(deep.cropped().cropped().sameAs(Forest.uniform(patches, 2)) && !deep.sameAs(deep.cropped()));
});

Deno.test("the top of one slab goes to the bottom of another, in 1+1, 2+1 and 3+1 dimensions", () => {
  for (const counts of [[5], [2, 2], [2, 2, 1]]) {
    const base = grid(counts, turnedAtRandom), patches = base.extruded(0.5);
    using early = new BlockSpace(ragged(patches, 2, 2, 1), { glue: "conforming" });
    using late = new BlockSpace(ragged(patches, 2, 2, 2), { glue: "conforming" });
    const top = early.forest.cut(base, 1), bottom = late.forest.cut(base, 0);
    const layer = 3 ** counts.length;
    const on = ({ indices }, blocks) => {
      const starts = indices.map((k) => layer * (3 * k + (indices === top.indices ? 2 : 0)));
      return Float64Array.from(starts.flatMap((at) => [...blocks.subarray(at, at + layer)]));
    };
    const moved = new Transfer(top.forest, bottom.forest)
      .interpolate(on(top, early.expand(early.vectorOf(linear))));
    const exact = late.expand(late.vectorOf(([x, y, z]) => linear([x, y, z, 0.5])));
    close(gap(world, moved, on(bottom, exact)), 0, 1e-12);
  }
});
