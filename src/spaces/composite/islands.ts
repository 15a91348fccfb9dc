/** Finds the pieces of a body that no current can reach. */
import { InputError } from "../../input/error.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import type { Canvas } from "./body/canvas.ts";
import type { Composite } from "./composite.ts";

/** Gives a function that spreads the marks in `reached` through this rank's voxels. Collective. */
function flooder({ grid }: Canvas, unvisited: Float64Array, reached: Float64Array): () => number {
  const { corners } = grid, seen = new Uint8Array(grid.size), queue = new Int32Array(grid.size);
  // Voxels further out have corners that this rank does not hold.
  const near = new Uint8Array(grid.size);
  grid.forEachLine(1, (first) => near.fill(1, first, first + grid.counts[0]));
  return () => {
    let end = 0;
    const mark = (node: number): void => {
      if (seen[node] || !near[node]) return;
      reached[node] = seen[node] = 1;
      queue[end++] = node;
    };
    for (let node = 0; node < grid.size; node++) if (reached[node] > 0) mark(node);
    for (let next = 0; next < end; next++) {
      for (let around = 0; around < 8; around++) {
        const voxel = queue[next] - corners[around];
        if (!unvisited[voxel]) continue;
        unvisited[voxel] = 0;
        for (let corner = 0; corner < 8; corner++) mark(voxel + corners[corner]);
      }
    }
    return end;
  };
}

/** Throws unless every node is joined to one that is `held`, or if none is to the first. Collective. */
export function refuseIslands(composite: Composite, held: Int32Array): void {
  const { crew: { comm }, unknowns } = composite, reached = composite.field(0);
  const { ids, points } = composite.nodes(), grounded = comm.sum(held.length) > 0;
  const first = ids.indexOf(comm.min(ids[0] ?? Infinity));
  for (const node of grounded ? held : first < 0 ? [] : [unknowns[first]]) reached.all[node] = 1;
  const floods = (["fine", "coarse"] as const).map((part) =>
    flooder(composite[part], composite[part].filled(), reached[part])
  );
  do composite.constrain(composite.fold(reached)); while (comm.sum(floods[0]() + floods[1]()) > 0);
  const lost = unknowns.findIndex((node) => reached.all[node] === 0);
  const place = comm.best(
    lost < 0 ? Infinity : ids[lost],
    formatPoint(points.subarray(3 * lost, 3 * lost + 3)),
  );
  if (!place) return;
  throw new InputError(
    `has a piece that is disconnected from ${grounded ? "every ground" : "the rest"}, ` +
      `so its potential has no meaning: the one at ${place}.\n` +
      "  Join the pieces with bath, leave one out, or ground each.",
    { key: ["mesh"] },
  );
}
