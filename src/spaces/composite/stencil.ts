/** Stiffness matrices of trilinear hexahedra, stored as `ffi/include/voxels.h` describes. */
import { RB_STENCIL } from "../../native/bindings/voxels.ts";
import type { Grid } from "./grid.ts";
import { loops } from "./loops.ts";

/** The row and column of each of a symmetric tensor's six arrays. */
export const TENSOR_PARTS = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]];

/** The entry that is a node's own, among the 27 of its row. */
export const CENTRE = RB_STENCIL - 1;

/** ∫ ∂ₚNₐ ∂_qN_b over the unit cube, as a product of integrals along the three axes. */
function integral(a: number, b: number, p: number, q: number): number {
  return [0, 1, 2].reduce((product, axis) => {
    const [left, right] = [a, b].map((corner) => corner >> axis & 1 ? 1 : -1);
    if (axis === p && axis === q) return product * left * right;
    if (axis === p || axis === q) return product * (axis === p ? left : right) / 2;
    return product * (left === right ? 1 / 3 : 1 / 6);
  }, 1);
}

/** The matrix of voxels with these `tensors`, whose ghosts it fills. Collective. */
export function assemble(grid: Grid, side: number, tensors: Float64Array): Float64Array {
  const element = new Float64Array(6 * 64).map((_, at) => {
    const [p, q] = TENSOR_PARTS[at >> 6], a = at >> 3 & 7, b = at & 7;
    return side * (integral(a, b, p, q) + (p === q ? 0 : integral(a, b, q, p)));
  });
  const matrix = new Float64Array(RB_STENCIL * grid.size);
  loops().stencilAssemble(grid.shape, grid.shareAll(tensors), element, matrix, grid.crew.threads);
  return grid.shareAll(matrix);
}

/** (S I)ᵀ K (S I) on the coarser grid. `scale` is the diagonal of S, with all ghosts. Collective. */
export function coarsen(grid: Grid, matrix: Float64Array, scale: Float64Array): Float64Array {
  const { coarser, shape, crew: { threads } } = grid;
  const coarse = new Float64Array(RB_STENCIL * coarser.size);
  loops().stencilCoarsen(shape, matrix, scale, coarser.shape, coarse, threads);
  return coarser.shareAll(coarse);
}

/** One of the stored arrays. */
export function bandOf({ size }: Grid, matrix: Float64Array, entry = CENTRE): Float64Array {
  return matrix.subarray(entry * size, (entry + 1) * size);
}

/** How far away a neighbour is stored. */
export function offsetOf({ row, plane }: Grid, entry: number): number {
  return entry % 3 - 1 + row * (Math.floor(entry / 3) % 3 - 1) +
    plane * (Math.floor(entry / 9) - 1);
}

/** Where row i has its coupling to a neighbour: at i plus this. */
export function placeOf(grid: Grid, entry: number): number {
  return entry <= CENTRE ? entry * grid.size : (26 - entry) * grid.size + offsetOf(grid, entry);
}
