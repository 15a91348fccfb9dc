/** The geometry and the contents of the pieces that a body leaves of its cells. */
import { minus, plus } from "../../mesh/vectors.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Contents } from "../finite-volume/cells.ts";
import type { Body } from "./body.ts";
import { CORNERS, type Cut, cutCell, type Side } from "./cut.ts";
import { type CutGrid, VOID } from "./grid.ts";

export interface Pieces {
  /** By owned node, for those that do not fill their cell. */
  cuts: Map<number, Cut>;
  /** The owned nodes whose wall lies between tissue and bath. */
  wetted: Set<number>;
}

/** Whether a tag is of tissue, bath or nothing. */
export type SideOf = (tag: number) => number;

/** In edges: a wall stays this far from a corner, so that every piece has a volume. */
const CLEARANCE = 1e-6;
/** These find a wall to 10⁻¹² of an edge. */
const HALVINGS = 40;

/** The share of the way from `from` to `to` at which `inside` changes. */
function crossingOf(from: Vector, to: Vector, inside: (point: Vector) => boolean): number {
  const start = inside(from), span = minus(to, from);
  let share = 0.5;
  for (let k = 0, move = 0.25; k < HALVINGS; k++, move /= 2) {
    share += inside(plus(from, share, span)) === start ? move : -move;
  }
  return Math.max(CLEARANCE, Math.min(share, 1 - CLEARANCE));
}

/** Each of `codes` has two bits for the side of each corner of its key's cell. */
export function carve(
  grid: CutGrid,
  body: Body,
  sideOf: SideOf,
  keys: Float64Array,
  codes: Float64Array,
): Pieces & Contents {
  const cuts = new Map<number, Cut>(), wetted = new Set<number>();
  const tags = new Int32Array(keys.length), length = body.oriented ? 3 * keys.length : 0;
  const directions = { fibres: new Float32Array(length), sheets: new Float32Array(length) };
  const sideAt = (point: Vector): number => sideOf(body.tagAt(point));
  const cornerAt = (key: number, bits: number): Vector =>
    grid.corner(grid.indicesOf(key).map((index, axis) => index + (bits >> axis & 1)));

  /** Edges are found once for the cells around them. */
  const known = new Map<number, number>();
  const sideIn = (key: number, side: number, sides: number[]): Side => {
    const corners = CORNERS.map((_, bits) => cornerAt(key, bits));
    return {
      has: (corner) => sides[corner] === side,
      crossing(low, high) {
        const name = grid.edgeName(key, low, high), least = Math.min(sides[low], sides[high]);
        if (known.has(name)) return known.get(name)!;
        const share = crossingOf(corners[low], corners[high], (point) => sideAt(point) === least);
        known.set(name, share);
        return share;
      },
    };
  };

  keys.forEach((key, site) => {
    const side = Math.floor(key / grid.size),
      sides = CORNERS.map((_, k) => codes[site] >> 2 * k & 3);
    if (sides.some((other) => other !== side)) {
      cuts.set(site, cutCell(sideIn(key, side, sides)));
      if (!sides.includes(VOID)) wetted.add(site);
    }
    // A curved wall may leave the centroid outside.
    let point = grid.position(key, cuts.get(site)?.centroid ?? [0, 0, 0]);
    if (sideOf(tags[site] = body.tagAt(point)) !== side) {
      tags[site] = body.tagAt(point = cornerAt(key, sides.indexOf(side)));
    }
    if (length) body.orient(point, directions, site);
  });
  return { cuts, wetted, tags, ...body.oriented && directions };
}
