/** The voltage and the cells' states, on their way to another stage. */
import { blockOf } from "../../spaces/forest/block.ts";
import type { BlockSpace } from "../../spaces/forest/space.ts";
import { Transfer } from "../../spaces/forest/transfer.ts";
import { muscleOf, type Problem } from "./problem.ts";
import type { Fields, Stage } from "./stage.ts";

/** Calls `visit` with each leaf's muscle, and the range of its owned unknowns. */
function forEachLeaf(
  { muscles }: Problem,
  { forest, frees }: BlockSpace,
  visit: (muscle: number, first: number, end: number) => void,
): void {
  forest.leaves.forEach((leaf, k) =>
    visit(muscleOf(muscles, forest.patchOf(leaf)), frees[k], frees[k + 1])
  );
}

/**
 * The tied nodes that follow another tissue's, whose cells may have other states. Each comes with
 * the nearest node inside its own block. Collective.
 */
function borderOf(problem: Problem, space: BlockSpace): [node: number, inner: number][] {
  if (problem.muscles.length === 1) return [];
  const { forest, halo, q: { starts, columns } } = space, owners = halo.vector();
  forEachLeaf(problem, space, (muscle, first, end) => owners.fill(muscle, first, end));
  halo.update(owners);
  return forest.leaves.flatMap((leaf) => {
    const { cells, first } = leaf, own = muscleOf(problem.muscles, forest.patchOf(leaf));
    const border: [number, number][] = [];
    blockOf(forest.dimension, cells).indices.forEach((at, node) => {
      let k = starts[first + node];
      while (k < starts[first + node + 1] && owners[columns[k]] === own) k++;
      if (k === starts[first + node + 1]) return;
      const inner = at.reduceRight(
        (sum, i) => sum * (cells + 1) + Math.min(cells - 1, Math.max(1, i)),
        0,
      );
      border.push([first + node, first + inner]);
    });
    return border;
  });
}

/** Mortar weights and projections overshoot, so a state is kept within its tissue's range. Collective. */
function guard(
  problem: Problem,
  from: BlockSpace,
  old: Float64Array,
  to: BlockSpace,
  values: Float64Array,
) {
  const ends = new Float64Array(2 * problem.muscles.length).fill(Infinity);
  forEachLeaf(problem, from, (muscle, first, end) => {
    for (let k = first; k < end; k++) {
      if (old[k] < ends[2 * muscle]) ends[2 * muscle] = old[k];
      if (-old[k] < ends[2 * muscle + 1]) ends[2 * muscle + 1] = -old[k];
    }
  });
  from.team.comm.reduce("min", ends);
  forEachLeaf(problem, to, (muscle, first, end) => {
    const least = ends[2 * muscle], most = -ends[2 * muscle + 1];
    for (let k = first; k < end; k++) values[k] = Math.min(most, Math.max(least, values[k]));
  });
}

/** Collective. */
export function carry(problem: Problem, fields: Fields, from: Stage, to: Stage): Fields {
  if (from === to) return fields;
  const { muscles, scheme, settings } = problem, old = from.space, { space } = to;
  const transfer = new Transfer(from.forest, to.forest), border = borderOf(problem, old);
  const [free, blocks, moved] = [old.halo.vector(), old.blocks(), space.blocks()];
  const tolerances = { relative: Math.min(1e-8, settings.tolerance), absolute: 0 };
  using projection = settings.transfer === "projection"
    ? scheme.solver(to.mass, tolerances)
    : undefined;
  return Object.fromEntries(
    Object.entries(fields).map(([name, before]) => {
      const isState = name.startsWith("cell/");
      free.set(before);
      old.expand(free, blocks);
      if (isState) { for (const [node, inner] of border) blocks[node] = blocks[inner]; }
      const values = space.pick(transfer.interpolate(blocks, moved));
      // A projection reaches across tissues, which only the voltage may.
      if (projection && (name === "voltage" || (isState && muscles.length === 1))) {
        projection.solve(space.collect(transfer.loads(blocks, from.mass, to.mass)), values);
      }
      if (isState) guard(problem, old, before, space, values);
      return [name, values.subarray(0, space.halo.owned)];
    }),
  );
}
