/**
 * A body-centred cubic lattice laid over a solid. A site has three whole coordinates, in half cube
 * sides, that are all even or all odd.
 */
import type { Vector } from "../../scenario/quantities.ts";
import type { Bounds } from "../../scenario/shapes.ts";
import { SIMPLICES } from "../box.ts";

/** The part of space where `distance` is negative. */
export interface Solid {
  bounds: Bounds;
  /** Near the surface, about the distance from it. */
  distance(x: number, y: number, z: number): number;
  /** Whether it is cut off above z = 0, leaving a flat face with a sharp rim. */
  truncated?: boolean;
}

/** The mean length of the lattice's edges, in cube sides: eight half diagonals to six sides. */
export const MEAN_EDGE = (8 * Math.sqrt(3) / 2 + 6) / 14;

const BASIS = [[-1, 1, 1], [1, -1, 1], [1, 1, -1]];

/** The step that is the sum of the basis vectors whose bits are set. */
function stepOf(bits: number): number[] {
  return [0, 1, 2].map((axis) => BASIS.reduce((sum, b, k) => sum + (bits >> k & 1) * b[axis], 0));
}

/** The steps to a site's 14 neighbours. */
const NEIGHBOURS = [1, 2, 3, 4, 5, 6, 7].map(stepOf).flatMap((step) => [step, step.map((x) => -x)]);

/** A site's six tetrahedra, which reach up to two layers above it: Kuhn's, in the skew basis. */
export const TETRAHEDRA = SIMPLICES[3].map((simplex) => {
  const corners = simplex.map(stepOf), lowest = corners.reduce((a, b) => b[2] < a[2] ? b : a);
  return corners.map((corner) => corner.map((x, axis) => x - lowest[axis]));
});

/**
 * A site moves to the surface if that cuts an edge within this share of its length. These are the
 * shares for which Labelle and Shewchuk bound the angles; larger ones turn elements inside out.
 */
const SNAP = { side: 0.25, diagonal: 0.41 };

export function between(from: Vector, to: Vector, share: number): Vector {
  return from.map((x, axis) => x + share * (to[axis] - x)) as Vector;
}

export class Lattice {
  /** The sites lie from `low` up to but without `high`. Both are even. */
  readonly low: number[];
  readonly high: number[];

  /** `side` is that of the cubes, in mm. */
  constructor(readonly solid: Solid, readonly side: number) {
    this.low = solid.bounds.min.map((x) => 2 * Math.floor(x / side) - 4);
    this.high = solid.bounds.max.map((x) => 2 * Math.ceil(x / side) + 6);
    if (solid.truncated) this.high[2] = 0;
  }

  /** Above a truncated solid, the cubes' centres are lowered into its face. That tiles the face. */
  position(i: number, j: number, k: number): Vector {
    const half = this.side / 2;
    return [i * half, j * half, (this.solid.truncated ? Math.min(k, 0) : k) * half];
  }

  /** How far along the way from a point to one on the other side the surface lies, from 0 to 1. */
  crossing(from: Vector, to: Vector): number {
    const { distance } = this.solid;
    let [a, b, atA, atB] = [0, 1, distance(...from), distance(...to)];
    // False position, with the Illinois rule.
    for (let step = 0; step < 60 && Math.abs(atB) > 1e-12 * this.side; step++) {
      const next = b - atB * (b - a) / (atB - atA), atNext = distance(...between(from, to, next));
      if (atNext * atB < 0) [a, atA] = [b, atB];
      else atA /= 2;
      [b, atB] = [next, atNext];
    }
    return b;
  }

  /** Where on the surface a site moves to, if it is too close to stay. `own` is its distance. */
  snapped(i: number, j: number, k: number, own: number): Vector | undefined {
    if (Math.abs(own) > this.side) return undefined;
    const { distance, truncated } = this.solid, from = this.position(i, j, k);
    if (own === 0) return from;
    let best: Vector | undefined, least = Infinity;
    for (const [di, dj, dk] of NEIGHBOURS) {
      if (truncated && (k + dk > 1 || (k >= 0 && k + dk < 0))) continue;
      const to = this.position(i + di, j + dj, k + dk);
      if (own * distance(...to) >= 0) continue;
      const share = this.crossing(from, to);
      const way = share * Math.hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
      if (share >= (di * dj * dk ? SNAP.diagonal : SNAP.side) || way >= least) continue;
      [best, least] = [between(from, to, share), way];
    }
    return best;
  }
}
