/**
 * The part of a cell that lies on one side of a wall. The cell is split into the six tetrahedra
 * around its diagonal. The wall is found on their edges, and is flat in between. So it has no
 * holes, is exact for a plane, and errs by O(h²) for a smooth surface.
 *
 * Lengths are in cells, and positions are from the cell's centre. Bit k of a corner is a step along
 * axis k, and face 2k is the lower along that axis.
 */
import { SIMPLICES } from "../../mesh/box.ts";
import { across, inner, minus, plus } from "../../mesh/vectors.ts";
import type { Vector } from "../../scenario/quantities.ts";

export interface Face {
  aperture: number;
  centroid: Vector;
}

export interface Cut {
  /** The volume fraction κ. */
  share: number;
  centroid: Vector;
  faces: Face[];
  /** The wall's area times its mean outward normal, which closes the cell exactly. */
  normal: Vector;
  /** The wall's centroid. */
  wall: Vector;
}

/** What is on one side of the wall in a cell. */
export interface Side {
  has(corner: number): boolean;
  /** How far the wall is along the edge from a corner to one that has all its bits. */
  crossing(low: number, high: number): number;
}

const ORIGIN: Vector = [0, 0, 0];
export const CORNERS = Array.from(
  { length: 8 },
  (_, bits) => [0, 1, 2].map((axis) => (bits >> axis & 1) - 0.5) as Vector,
);

export const WHOLE: Cut = {
  share: 1,
  centroid: ORIGIN,
  faces: [0, 1, 2, 3, 4, 5].map((face) => ({
    aperture: 1,
    centroid: ORIGIN.with(face >> 1, face % 2 - 0.5) as Vector,
  })),
  normal: ORIGIN,
  wall: ORIGIN,
};

const meanOf = (points: Vector[]): Vector =>
  points.reduce((sum, point) => plus(sum, 1 / points.length, point), ORIGIN);

/** The area times the normal. */
const areaOf = ([a, b, c]: Vector[]): Vector => plus(ORIGIN, 0.5, across(minus(b, a), minus(c, a)));

/** The total weight of some points, and their mean. */
function weighed(points: Vector[], weights: number[]): [number, Vector] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return [
    total,
    points.reduce((sum, point, k) => plus(sum, weights[k] / (total || 1), point), ORIGIN),
  ];
}

function onEdge({ crossing }: Side, a: number, b: number): Vector {
  const low = a & b, high = a | b;
  return plus(CORNERS[low], crossing(low, high), minus(CORNERS[high], CORNERS[low]));
}

/** A face is cut from its own corners alone, so the cells on both sides of it agree. */
function cutFace(side: Side, face: number): Face {
  const { has } = side, axis = face >> 1, whole = WHOLE.faces[face];
  const [a, b, c, d] = [...CORNERS.keys()].filter((k) => (k >> axis & 1) === face % 2);
  if ([a, b, c, d].every(has)) return whole;
  const triangles = [[a, b, d], [a, d, c]].flatMap((half) => {
    const outline: Vector[] = [];
    half.forEach((corner, k) => {
      const next = half[(k + 1) % 3];
      if (has(corner)) outline.push(CORNERS[corner]);
      if (has(corner) !== has(next)) outline.push(onEdge(side, corner, next));
    });
    return outline.slice(2).map((last, k) => [outline[0], outline[k + 1], last]);
  });
  const [area, centroid] = weighed(
    triangles.map(meanOf),
    triangles.map((own) => areaOf(own)[axis]),
  );
  return {
    aperture: Math.abs(area),
    centroid: centroid.with(axis, whole.centroid[axis]) as Vector,
  };
}

/** The wall within a tetrahedron, as triangles whose areas point outward. */
function wallIn(side: Side, corners: number[]): { area: Vector; centroid: Vector }[] {
  const { has } = side, within = corners.filter(has), beyond = corners.filter((k) => !has(k));
  const edges = within.flatMap((a, k) => (k ? beyond.toReversed() : beyond).map((b) => [a, b]));
  if (edges.length === 0) return [];
  const outline = edges.map(([a, b]) => onEdge(side, a, b)), middle = meanOf(outline);
  const fan = edges.length === 3
    ? [outline]
    : outline.map((point, k) => [middle, point, outline[(k + 1) % 4]]);
  const [from, to] = [within, beyond].map((own) => meanOf(own.map((k) => CORNERS[k]))),
    areas = fan.map(areaOf);
  const sense = Math.sign(areas.reduce((sum, area) => sum + inner(area, minus(to, from)), 0));
  return fan.map((triangle, k) => ({
    area: plus(ORIGIN, sense, areas[k]),
    centroid: meanOf(triangle),
  }));
}

/** `side` has some of the corners, but not all. */
export function cutCell(side: Side): Cut {
  const faces = WHOLE.faces.map((_, face) => cutFace(side, face));
  const wall = SIMPLICES[3].flatMap((corners) => wallIn(side, corners));
  // Cones from a corner inside lose no digits, however small the piece is.
  const apex = CORNERS.find((_, corner) => side.has(corner))!;
  const bases = [
    ...wall,
    ...faces.map(({ aperture, centroid }, face) => ({
      area: plus(ORIGIN, 2 * aperture, WHOLE.faces[face].centroid),
      centroid,
    })),
  ];
  const [share, centroid] = weighed(
    bases.map(({ centroid }) => plus(apex, 0.75, minus(centroid, apex))),
    bases.map(({ area, centroid }) => inner(area, minus(centroid, apex)) / 3),
  );
  return {
    share,
    centroid,
    faces,
    normal: [0, 2, 4].map((low) => faces[low].aperture - faces[low + 1].aperture) as Vector,
    wall: weighed(
      wall.map(({ centroid }) => centroid),
      wall.map(({ area }) => Math.sqrt(inner(area, area))),
    )[1],
  };
}
