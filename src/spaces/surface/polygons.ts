/** The flat elements of a surface, each whole on one rank. */
import { InputError } from "../../input/error.ts";
import { gridBlocks } from "../../mesh/blocks/blocks.ts";
import { ascendingOrder, curveKeys, splitCurve } from "../../mesh/curve.ts";
import {
  globalBounds,
  globalTags,
  type Mesh,
  ownElements,
  positionsWhere,
} from "../../mesh/mesh.ts";
import { firstNumbers } from "../../mesh/numbering.ts";
import { cross, dot } from "../../mesh/simplex.ts";
import type { Move } from "../../mesh/slices.ts";
import { pickRows, Route } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { formatPoint } from "../../scenario/shapes.ts";

/** Triangles or quadrilaterals; or segments, for the cables that judge their resolution. */
export interface Polygons
  extends Pick<Mesh, "comm" | "total" | "tags" | "fibres" | "directionsAt"> {
  /** The corners of each. */
  width: number;
  ids: Int32Array;
  /** In turn, by their global numbers. */
  corners: Int32Array;
  /** For each corner of each. */
  points: Float64Array;
}

function moved(polygons: Polygons, move: Move): Polygons {
  const { width, ids, corners, points, tags, fibres } = polygons;
  return {
    ...polygons,
    ids: move(ids, 1),
    corners: move(corners, width),
    points: move(points, 3 * width),
    tags: move(tags, 1),
    fibres: fibres && move(fibres, 3),
  };
}

const picked = (polygons: Polygons, rows: Int32Array): Polygons =>
  moved(polygons, (table, width) => pickRows(table, rows, width));

function centresOf({ ids, points, width }: Polygons): Float64Array {
  const centres = new Float64Array(3 * ids.length);
  points.forEach((x, k) => centres[3 * Math.floor(k / 3 / width) + k % 3] += x / width);
  return centres;
}

function simplicesOf(mesh: Mesh): Polygons {
  const { comm, total, directionsAt, fibres } = mesh, width = mesh.dimension + 1;
  const own = ownElements(mesh), local = pickRows(mesh.corners, own, width);
  return {
    ...{ comm, total, directionsAt, width },
    ids: pickRows(mesh.elementIds, own),
    corners: pickRows(mesh.ids, local),
    points: pickRows(mesh.points, local, 3),
    tags: pickRows(mesh.tags, own),
    fibres: fibres && pickRows(fibres, own, 3),
  };
}

/** Those that the mesh's triangles were cut from, and that have one of its tags. Collective. */
function quadrilateralsOf(mesh: Mesh): Polygons {
  const source = mesh.blocks!, kept = new Set(globalTags(mesh));
  const blocks = "grid" in source ? gridBlocks(mesh.comm, source.grid, 1) : source.read();
  const inTurn = blocks.corners.map((_, k) => k ^ (k >> 1 & 1));
  const all = {
    ...blocks,
    width: 4,
    corners: pickRows(blocks.corners, inTurn),
    points: pickRows(blocks.points, inTurn, 3),
  };
  const centres = centresOf(all);
  all.tags = all.tags.map((tag, k) =>
    source.tagAt?.([...centres.subarray(3 * k, 3 * k + 3)] as Vector, tag) ?? tag
  );
  const some = picked(all, positionsWhere(all.ids.length, (k) => kept.has(all.tags[k])));
  const [ids, elements] = firstNumbers(
    mesh.comm,
    { ids: some.ids, total: all.total.elements },
    some.ids.map(() => 1),
    0,
  );
  return { ...some, ids, total: { ...all.total, elements } };
}

/** Whether a mesh is all of quadrilaterals, which it has not refined. */
export function hasQuadrilaterals({ blocks, dimension, refinements = [] }: Mesh): boolean {
  return dimension === 2 && !!blocks && refinements.length === 0;
}

/** A compact and equal share for each rank. Collective. */
export function polygonsOf(mesh: Mesh, quadrilaterals: boolean): Polygons {
  const { comm } = mesh, own = quadrilaterals ? quadrilateralsOf(mesh) : simplicesOf(mesh);
  const keys = curveKeys(centresOf(own), globalBounds(comm, own.points));
  const route = new Route(comm, splitCurve(comm, keys));
  return picked(
    moved(own, (table, width) => route.send(table, width)),
    ascendingOrder(route.send(keys)),
  );
}

/** The unit normal of each triangle or quadrilateral. Throws for one that has none. */
export function faceNormals({ ids, points, width }: Polygons): Float64Array {
  const normals = new Float64Array(3 * ids.length), diagonals = new Float64Array(6);
  for (let element = 0; element < ids.length; element++) {
    const first = 3 * width * element, at = 3 * element;
    for (let k = 0; k < 6; k++) {
      diagonals[k] = points[first + (k + 6) % (3 * width)] - points[first + k];
    }
    cross(normals, at, diagonals, 0, 3);
    const square = dot(normals, at, normals, at);
    if (!(square > 1e-26 * dot(diagonals, 0, diagonals, 0) * dot(diagonals, 3, diagonals, 3))) {
      const where = `element ${ids[element]} at ${formatPoint(points.subarray(first, first + 3))}`;
      throw new InputError(`has an element with no area: ${where}.`, { key: ["mesh"] });
    }
    for (let k = at; k < at + 3; k++) normals[k] /= Math.sqrt(square);
  }
  return normals;
}
