/** Straight walks on a surface of triangles. */
import type { Vector } from "../../scenario/quantities.ts";
import { pointOf } from "./network.ts";
import { across, distance, inner, minus, plus, unit, without } from "../vectors.ts";

/** They need not be oriented alike. */
export interface Triangles {
  /** In mm. */
  points: Float64Array;
  corners: Int32Array;
}

/** A point, and the triangle that it lies in. */
export interface Spot {
  point: Vector;
  triangle: number;
}

/** A walk that crosses this many sides without moving is caught at a corner. */
const MOST_IDLE = 50;

export class Surface {
  readonly area: number = 0;
  readonly #triangles: Triangles;
  /** Side k of a triangle follows corner k. This is the same side in its neighbour, or -1. */
  readonly #twins: Int32Array;

  constructor({ points, corners }: Triangles) {
    const kept: number[] = [];
    for (let at = 0; at < corners.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => pointOf({ points }, corners[at + k]));
      const area = Math.hypot(...across(minus(b, a), minus(c, a))) / 2;
      if (area > 0) kept.push(...corners.subarray(at, at + 3));
      this.area += area;
    }
    this.#triangles = { points, corners: Int32Array.from(kept) };
    this.#twins = new Int32Array(kept.length).fill(-1);
    const unmatched = new Map<number, number>();
    kept.forEach((from, side) => {
      const to = kept[side - side % 3 + (side + 1) % 3];
      const key = Math.min(from, to) * points.length + Math.max(from, to);
      const twin = unmatched.get(key);
      if (twin === undefined) {
        unmatched.set(key, side);
      } else {
        [this.#twins[side], this.#twins[twin]] = [twin, side];
        unmatched.delete(key);
      }
    });
  }

  normal(triangle: number): Vector {
    const [a, b, c] = [0, 1, 2].map((k) => this.#corner(triangle, k));
    return unit(across(minus(b, a), minus(c, a)));
  }

  /** The surface's nearest point to `target`, moved just off any side or corner. */
  nearest(target: Vector): Spot {
    let best = { point: target, triangle: -1 }, least = Infinity;
    for (let triangle = 0; 3 * triangle < this.#twins.length; triangle++) {
      const point = this.#nearestIn(triangle, target), away = distance(point, target);
      if (away < least) [best, least] = [{ point, triangle }, away];
    }
    const inside = (point: Vector, k: number): Vector =>
      plus(point, 1e-7, minus(this.#corner(best.triangle, k), point));
    return { ...best, point: [0, 1, 2].reduce(inside, best.point) };
  }

  /**
   * Goes `length` from a spot, as straight as the surface allows: over each side, as if the next
   * triangle were unfolded into the plane of the last. Undefined if that leaves the surface.
   */
  walk(from: Spot, towards: Vector, length: number): [Spot, heading: Vector] | undefined {
    let { point, triangle } = from, heading = unit(without(towards, this.normal(triangle)));
    if (inner(heading, heading) === 0) return undefined;
    for (let left = length, idle = 0; idle < MOST_IDLE;) {
      let exit = -1, reach = left;
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const { start, inward } = this.#side(side), closing = -inner(heading, inward);
        const gap = Math.max(0, inner(minus(point, start), inward));
        if (closing > 1e-12 && gap / closing < reach) [exit, reach] = [side, gap / closing];
      }
      point = plus(point, reach, heading);
      if (exit < 0) return [{ point, triangle }, heading];
      const twin = this.#twins[exit];
      if (twin < 0) break;
      const { along, inward } = this.#side(exit);
      heading = unit(plus(
        plus([0, 0, 0], inner(heading, along), along),
        -inner(heading, inward),
        this.#side(twin).inward,
      ));
      triangle = Math.floor(twin / 3);
      left -= reach;
      idle = reach > 1e-9 * length ? 0 : idle + 1;
    }
    return undefined;
  }

  #corner(triangle: number, k: number): Vector {
    return pointOf(this.#triangles, this.#triangles.corners[3 * triangle + k % 3]);
  }

  #side(side: number): { start: Vector; along: Vector; inward: Vector; length: number } {
    const [start, end, opposite] = [0, 1, 2].map((k) =>
      this.#corner(Math.floor(side / 3), side + k)
    );
    const along = unit(minus(end, start)), inward = unit(without(minus(opposite, start), along));
    return { start, along, inward, length: distance(start, end) };
  }

  #nearestIn(triangle: number, target: Vector): Vector {
    const sides = [0, 1, 2].map((k) => this.#side(3 * triangle + k));
    if (sides.every(({ start, inward }) => inner(minus(target, start), inward) >= 0)) {
      return plus(sides[0].start, 1, without(minus(target, sides[0].start), this.normal(triangle)));
    }
    return sides.map(({ start, along, length }) =>
      plus(start, Math.min(length, Math.max(0, inner(minus(target, start), along))), along)
    ).reduce((a, b) => distance(b, target) < distance(a, target) ? b : a);
  }
}
