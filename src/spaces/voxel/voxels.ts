/** Lists of occupied voxels, of which any rank may hold any. */
import { type Lattice, positionsWhere } from "../../mesh/mesh.ts";
import { fault } from "../../mesh/size.ts";
import type { Move } from "../../mesh/slices.ts";
import type { MeshSettings } from "../../mesh/open.ts";
import type { Comm } from "../../native/comm.ts";
import { like, release } from "../../native/memory.ts";
import { lastAtMost, pickRows, placeRows, Route } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatBounds, insideOf } from "../../scenario/shapes.ts";
import { mappedBounds, transform } from "../composite/body/affine.ts";
import { dimensionOf, indicesOf, keyOf } from "./lattice.ts";

export interface Voxels {
  lattice: Lattice;
  /** That of each voxel's lowest node. */
  keys: Float64Array;
  tags: Int32Array;
  /** Three components for each voxel, of any length. */
  fibres?: Float32Array;
  sheets?: Float32Array;
}

/** Passes every table through `move`, and frees it. */
function moved({ lattice, keys, tags, fibres, sheets }: Voxels, move: Move): Voxels {
  const take: Move = (table, width) => {
    const result = move(table, width);
    release(table);
    return result;
  };
  return {
    lattice,
    keys: take(keys, 1),
    tags: take(tags, 1),
    fibres: fibres && take(fibres, 3),
    sheets: sheets && take(sheets, 3),
  };
}

/** Those with one of `tags`. `voxels` is used up, here and below. */
export function restricted(voxels: Voxels, tags: Set<number>): Voxels {
  const kept = positionsWhere(voxels.tags.length, (voxel) => tags.has(voxels.tags[voxel]));
  return moved(voxels, (table, width) => pickRows(table, kept, width));
}

export function inOrder(voxels: Voxels): Voxels {
  const { keys } = voxels;
  if (!keys.some((key, voxel) => voxel > 0 && key < keys[voxel - 1])) return voxels;
  const sorted = keys.toSorted(), places = new Int32Array(keys.length);
  for (let voxel = 0; voxel < keys.length; voxel++) places[voxel] = lastAtMost(sorted, keys[voxel]);
  release(sorted);
  return moved(
    voxels,
    (table, width) => placeRows(like(table, table.length), places, table, width),
  );
}

/** Sends each voxel to its rank, where they are put in order. Collective. */
export function migrated(comm: Comm, voxels: Voxels, ranks: Int32Array): Voxels {
  const route = new Route(comm, ranks);
  const arrived = moved(voxels, (table, width) => route.send(table, width));
  route.free();
  release(ranks);
  return inOrder(arrived);
}

/** The lattice over the same box whose voxels are `ratio` times as long. It may end beyond. */
export function scaledLattice({ counts, affine }: Lattice, ratio: number): Lattice {
  return {
    counts: counts.map((count) => Math.ceil((count - 1) / ratio) + 1),
    affine: affine.map((row) => row.map((entry, axis) => counts[axis] > 1 ? entry * ratio : entry)),
  };
}

/** Each voxel cut in `parts` along every axis. */
export function refined(voxels: Voxels, parts: number): Voxels {
  const { lattice } = voxels, fine = scaledLattice(lattice, 1 / parts);
  const pieces = parts ** dimensionOf(lattice), at: Vector = [0, 0, 0];
  const shifts = Float64Array.from(
    { length: pieces },
    (_, k) => keyOf(fine, k % parts, Math.floor(k / parts) % parts, Math.floor(k / parts ** 2)),
  );
  const parents = new Int32Array(pieces * voxels.keys.length).map((_, piece) => piece / pieces);
  const cut = moved(voxels, (table, width) => pickRows(table, parents, width)), { keys } = cut;
  for (let piece = 0; piece < keys.length; piece++) {
    indicesOf(lattice, keys[piece], at);
    keys[piece] = parts * keyOf(fine, at[0], at[1], at[2]) + shifts[piece % pieces];
  }
  release(parents);
  return { ...cut, lattice: fine };
}

/** Gives each region's tag to the voxels whose centres lie in its shape. Collective. */
export function tagRegions(
  comm: Comm,
  voxels: Voxels,
  regions: MeshSettings["regions"] = [],
): void {
  const { lattice, keys, tags } = voxels, { affine, counts } = lattice, centre: Vector = [0, 0, 0];
  regions.forEach((region, index) => {
    const inside = insideOf(region);
    let found = 0;
    for (let voxel = 0; voxel < keys.length; voxel++) {
      indicesOf(lattice, keys[voxel], centre);
      for (let axis = 0; axis < 3; axis++) if (counts[axis] > 1) centre[axis] += 0.5;
      transform(affine, centre);
      if (inside(centre[0], centre[1], centre[2])) [tags[voxel], found] = [region.tag, 1];
    }
    if (comm.sum(found) > 0) return;
    const bounds = mappedBounds(affine, { min: [0, 0, 0], max: counts.map((count) => count - 1) });
    throw fault(["regions", index], `holds no voxel; their grid spans ${formatBounds(bounds)}.`);
  });
}
