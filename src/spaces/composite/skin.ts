/** The surface between the body and the air, as triangles. */
import type { Mesh } from "../../mesh/mesh.ts";
import type { Canvas } from "./body/canvas.ts";
import type { Composite } from "./composite.ts";
import { draw, type Layer, type Pieces } from "./drawing.ts";
import { addressOf, Links } from "./links.ts";

/** Each face's corners, anticlockwise from outside: the lower and upper one along x, y and z. */
const FACES = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/** `isCovered` says whether the other grid fills the place of a voxel that this one lacks. */
function layerOf(canvas: Canvas, isCovered: (at: number[]) => boolean): Layer {
  const { grid } = canvas, filled = canvas.filled(), strides = [1, grid.row, grid.plane];
  const pieces = new Map<number, Pieces>(), used = new Uint8Array(grid.size), { corners } = grid;
  // The voxels on the lines before this rank's have corners that it owns.
  grid.forEachLine(1, (first, j, k) => {
    if (j >= grid.high[1] || k >= grid.high[2]) return;
    for (let i = 0, voxel = first; i < grid.counts[0]; i++, voxel++) {
      for (let face = 0; filled[voxel] && face < 6; face++) {
        const axis = face >> 1, step = face & 1 ? 1 : -1, at = [i, j, k];
        at[axis] += step;
        if (filled[voxel + step * strides[axis]] || isCovered(at)) continue;
        const [a, b, c, d] = FACES[face];
        pieces.set(voxel, [...pieces.get(voxel) ?? [], [a, b, c], [a, c, d]]);
        for (const corner of FACES[face]) used[voxel + corners[corner]] = 1;
      }
    }
  });
  const none: Pieces = [];
  return { canvas, used, piecesOf: (voxel) => pieces.get(voxel) ?? none };
}

/** The skin, and what takes a field to its owned nodes. Collective. */
export function skinOf(composite: Composite): { mesh: Mesh; fromField: Links } {
  const { fine, coarse, crew, intoBox, ladder, ratio } = composite, box = ladder.at(-1)!;
  const outside = intoBox.copy(coarse.filled(), box.vector());

  const { mesh, homes } = draw([
    layerOf(fine, (at) => {
      const [i, j, k] = at.map((x) => Math.floor(x / ratio));
      return outside[box.index(i, j, k)] > 0;
    }),
    layerOf(coarse, ([i, j, k]) => composite.isInBox(i, j, k)),
  ], 2);
  const to = homes.map((_, node) => addressOf(crew.comm.rank, node));
  return { mesh, fromField: new Links(crew, { from: homes, to }) };
}
