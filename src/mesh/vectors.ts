/** Arithmetic on points, for work that is done once. */
import type { Vector } from "../scenario/quantities.ts";

/** a + scale · b. */
export function plus(a: Vector, scale: number, b: Vector): Vector {
  return [a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]];
}

export function minus(a: Vector, b: Vector): Vector {
  return plus(a, -1, b);
}

export function inner(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function across(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function distance(a: Vector, b: Vector): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** Of length 1, or 0 if `a` is. */
export function unit(a: Vector): Vector {
  return plus([0, 0, 0], 1 / (Math.sqrt(inner(a, a)) || 1), a);
}

/** What is left of `a` without its part along the unit vector `b`. */
export function without(a: Vector, b: Vector): Vector {
  return plus(a, -inner(a, b), b);
}
