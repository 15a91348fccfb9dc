/** The mesh that results are drawn on: the cells between an element's nodes, cut into simplices. */
import { cornerWeights } from "../../mesh/blocks/blocks.ts";
import type { Hierarchy } from "../../mesh/blocks/hierarchy.ts";
import { interpolation } from "../../mesh/blocks/split.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { firstNumbers } from "../../mesh/numbering.ts";
import { NodeTable } from "../../mesh/values.ts";
import { pickRows } from "../../native/route.ts";
import type { Level } from "./level.ts";
import { type Overlap, overlapOf, pointsOf } from "./overlap.ts";

/** The corners of the face at each end of each axis, clockwise as seen from inside. */
const FACES = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
const PIECES = [0, 1, 2, 6];

/**
 * Stores a cell's simplices from `at`. A solid is a cone from its lowest-numbered corner, and each
 * face is cut through its own lowest, so that neighbours agree.
 */
function cut(cell: Int32Array, ids: Int32Array, corners: Int32Array, at: number): void {
  if (cell.length === 2) return corners.set(cell, at);
  if (cell.length === 4) {
    return corners.set([cell[0], cell[1], cell[3], cell[0], cell[3], cell[2]], at);
  }
  let apex = 0;
  for (let k = 1; k < 8; k++) if (ids[cell[k]] < ids[cell[apex]]) apex = k;
  for (let axis = 0; axis < 3; axis++) {
    const face = FACES[2 * axis + (~apex >> axis & 1)];
    let lowest = 0;
    for (let k = 1; k < 4; k++) if (ids[cell[face[k]]] < ids[cell[face[lowest]]]) lowest = k;
    for (let k = 1; k < 3; k++) {
      corners[at++] = cell[apex];
      corners[at++] = cell[face[lowest]];
      corners[at++] = cell[face[lowest + k & 3]];
      corners[at++] = cell[face[lowest + k + 1 & 3]];
    }
  }
}

/** The simplices of the cells that touch an owned node. Collective. */
function simplicesOf({ basis: { degree, size }, halo: { owned } }: Level, overlap: Overlap) {
  const { blocks, nodes, ids } = overlap, { comm, dimension } = blocks, side = degree + 1;
  const pieces = PIECES[dimension], brood = pieces * degree ** dimension;
  const [firsts, total] = firstNumbers(
    comm,
    { ids: blocks.ids, total: blocks.total.elements },
    blocks.ids.map(() => brood),
    0,
  );
  const nodeAt = (k: number, base: number): number =>
    k % base + side * ((k / base | 0) % base + side * (k / base / base | 0));
  const origins = new Int32Array(degree ** dimension).map((_, k) => nodeAt(k, degree));
  const steps = new Int32Array(2 ** dimension).map((_, k) => nodeAt(k, 2)), cell = steps.slice();
  const elementIds = new Int32Array(brood * firsts.length),
    tags = new Int32Array(elementIds.length);
  const corners = new Int32Array((dimension + 1) * tags.length);
  let count = 0;
  for (let block = 0; block < firsts.length; block++) {
    for (let c = 0; c < origins.length; c++) {
      let touches = false;
      for (let k = 0; k < cell.length; k++) {
        cell[k] = nodes[block * size + origins[c] + steps[k]];
        if (cell[k] < owned) touches = true;
      }
      if (!touches) continue;
      cut(cell, ids, corners, (dimension + 1) * count);
      for (let k = 0; k < pieces; k++) {
        tags[count] = blocks.tags[block];
        elementIds[count++] = firsts[block] + pieces * c + k;
      }
    }
  }
  return {
    total,
    corners: corners.subarray(0, (dimension + 1) * count),
    tags: tags.subarray(0, count),
    elementIds: elementIds.subarray(0, count),
  };
}

/** Values that are given for the nodes of `mesh` are interpolated linearly. */
function parentOf(mesh: Mesh, { base, interpolations }: Hierarchy, level: Level): Mesh["parent"] {
  const { basis: { dimension, nodes: { points } }, blocks, halo, ids } = level;
  return {
    mesh: { ...mesh, owned: base.corners.length, ids: base.corners, points: base.points },
    carry(values) {
      const total = { nodes: Math.max(level.total, mesh.total.nodes), elements: 0 };
      const table = new NodeTable({ comm: mesh.comm, total }).write(base.corners, values);
      const weights = cornerWeights(dimension, points), nodes = pickRows(ids, level.nodes);
      for (const fill of interpolations) fill(table);
      interpolation(blocks.corners, 2 ** dimension, weights, nodes)(table);
      return table.read(ids.subarray(0, halo.owned));
    },
  };
}

/** For the finest `level` of the `hierarchy` that was made from `mesh`. Collective. */
export function drawingOf(mesh: Mesh, hierarchy: Hierarchy, level: Level): Mesh {
  const overlap = overlapOf(level), { total, ...simplices } = simplicesOf(level, overlap);
  return {
    comm: mesh.comm,
    dimension: mesh.dimension,
    total: { nodes: level.total, elements: total },
    owned: level.halo.owned,
    points: pointsOf(level, overlap),
    ids: overlap.ids,
    ghosts: overlap.ghosts,
    ...simplices,
    parent: parentOf(mesh, hierarchy, level),
  };
}
