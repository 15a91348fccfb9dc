/** A mesh of simplices on a forest's patches, which does not change and so can take the results. */
import { distribute } from "../../mesh/distribute.ts";
import { forEachIndex } from "../../mesh/forest/cube.ts";
import { CUBE_KINDS, VTK_ORDER } from "../../mesh/forest/elements.ts";
import { Forest } from "../../mesh/forest/forest.ts";
import type { Tessellation } from "../../mesh/forest/tessellation.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { splitIntoSimplices } from "../../mesh/reading/split.ts";
import { lastAtMost, RemoteRows } from "../../native/route.ts";
import { blockOf } from "./block.ts";
import { BlockSpace } from "./space.ts";

export interface Drawing {
  mesh: Mesh;
  /** For each owned node, its patch and its place in that. */
  places: Float64Array;
}

/** The nodes at the corners of each element of a block, in VTK's order. */
export function elementCorners(dimension: number, cells: number): Int32Array {
  const nodeOf = (at: number[]): number => at.reduceRight((node, i) => node * (cells + 1) + i, 0);
  const shifts: number[] = [], corners = new Int32Array((2 * cells) ** dimension);
  forEachIndex(dimension, 2, (at, corner) => shifts[VTK_ORDER[corner]] = nodeOf(at));
  forEachIndex(dimension, cells, (at, element) => {
    corners.set(shifts.map((shift) => nodeOf(at) + shift), element * shifts.length);
  });
  return corners;
}

/** With `cells` elements along the side of each patch. Collective. */
export function drawingOf(tessellation: Tessellation, cells: number): Drawing {
  const { comm, dimension } = tessellation, forest = Forest.uniform(tessellation, cells);
  using space = new BlockSpace(forest, { glue: "conforming" });
  const { halo, homes, q } = space, { indices } = blockOf(dimension, cells), width = dimension + 1;
  const points = new Float64Array(3 * halo.owned), places = new Float64Array(width * halo.owned);
  forest.leaves.forEach(({ patch, first }, leaf) =>
    space.forEachPoint(leaf, (unknown, point) => {
      const at = indices[homes[unknown] - first];
      for (let axis = 0; axis < 3; axis++) points[3 * unknown + axis] = point[axis];
      places[width * unknown] = patch;
      for (let axis = 0; axis < dimension; axis++) {
        places[width * unknown + 1 + axis] = at[axis] / cells;
      }
    })
  );
  // Each row of Q has one entry. Neighbours cut their face alike if all see the nodes in one order.
  const numbers = halo.numbering(), ids = Int32Array.from(numbers).sort();
  const local = Int32Array.from(numbers, (number) => lastAtMost(ids, number));
  const pattern = elementCorners(dimension, cells), each = cells ** dimension;
  const corners = new Int32Array(pattern.length * forest.leaves.length);
  forest.leaves.forEach(({ first }, leaf) => {
    corners.set(pattern.map((node) => local[q.columns[first + node]]), leaf * pattern.length);
  });
  const near = { corners, points: new RemoteRows(comm, space.offsets, ids).read(points, 3) };
  const kinds = new Uint8Array(each * forest.leaves.length).fill(CUBE_KINDS[dimension]);
  const split = splitIntoSimplices(kinds, near, dimension);
  const tags = (split.parents ?? Int32Array.from(kinds.keys()))
    .map((element) => forest.patchOf(forest.leaves[Math.floor(element / each)]).tag);
  const mesh = distribute(comm, {
    dimension,
    corners: split.corners.map((node) => ids[node]),
    tags,
    points,
  });
  const rows = new RemoteRows(comm, space.offsets, mesh.ids.subarray(0, mesh.owned));
  return { mesh, places: rows.read(places, width) };
}
