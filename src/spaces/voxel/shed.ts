/** Steps need only the stencil, so a mesh can do without its largest tables while they go on. */
import { release } from "../../native/memory.ts";
import { cornerSlots } from "./lattice.ts";
import type { Stencil } from "./stencil.ts";

/** Each corner is one edge away from an earlier one. */
function cornersFrom(stencil: Stencil, lowest: Int32Array): Int32Array {
  const slots = cornerSlots(stencil.mesh.lattice), width = slots.length;
  const corners = new Int32Array(width * lowest.length), next = new Int32Array(stencil.count);
  lowest.forEach((node, voxel) => corners[width * voxel] = node);
  for (let axis = 0, step = 1; step < width; axis++, step *= 2) {
    stencil.eachLink(2 * axis, (node, neighbour) => next[node] = neighbour);
    for (let first = 0; first < corners.length; first += width) {
      for (let bits = 0; bits < step; bits++) {
        corners[first + slots[bits + step]] = next[corners[first + slots[bits]]];
      }
    }
  }
  release(next, lowest);
  return corners;
}

/** Frees the mesh's fibres and sheets, and its corners until they are next asked for. */
export function shed(stencil: Stencil): void {
  const { mesh } = stencil, { corners, dimension, fibres = [], sheets = [], tags } = mesh;
  const lowest = tags.map((_, voxel) => corners[voxel << dimension]);
  release(corners, ...[fibres, sheets].flat());
  mesh.fibres = mesh.sheets = undefined;
  let again: Int32Array | undefined;
  Object.defineProperty(mesh, "corners", { get: () => again ??= cornersFrom(stencil, lowest) });
}
