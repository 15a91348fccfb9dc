/** The ways in which a scenario picks out a part of the mesh. */
import * as z from "zod";
import { brief } from "../input/error.ts";
import { length, padded, point } from "./quantities.ts";

/** Element tags: one, or a list. */
export const tags = z.union([z.array(z.int()).min(1), z.int()]);

export const shapeKeys = {
  box: z.strictObject({ from: point, to: point }).optional(),
  sphere: z.strictObject({ centre: point, radius: length }).optional(),
};

export type Shape = z.output<z.ZodObject<typeof shapeKeys>>;

export interface Bounds {
  min: number[];
  max: number[];
}

/** A picometre: enough to take in a node that rounding has put just outside. */
const SLACK = 1e-9;

/** The box around a shape. A box given in fewer than three coordinates is endless in the rest. */
export function boundsOf({ box, sphere }: Shape): Bounds {
  if (sphere) {
    const centre = padded(sphere.centre), { radius } = sphere;
    return { min: centre.map((x) => x - radius), max: centre.map((x) => x + radius) };
  }
  const ends = [0, 1, 2].map((axis) =>
    axis < Math.max(box!.from.length, box!.to.length)
      ? [box!.from[axis] ?? 0, box!.to[axis] ?? 0]
      : [-Infinity, Infinity]
  );
  return { min: ends.map((end) => Math.min(...end)), max: ends.map((end) => Math.max(...end)) };
}

/** Tells whether a point lies in the shape or on its surface. */
export function insideOf(shape: Shape): (x: number, y: number, z: number) => boolean {
  if (shape.sphere) {
    const [a, b, c] = padded(shape.sphere.centre), reach = (shape.sphere.radius + SLACK) ** 2;
    return (x, y, z) => (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 <= reach;
  }
  const { min, max } = boundsOf(shape);
  const within = (value: number, axis: number): boolean =>
    value >= min[axis] - SLACK && value <= max[axis] + SLACK;
  return (x, y, z) => within(x, 0) && within(y, 1) && within(z, 2);
}

/** Gives a point's distance from the shape, which is zero within it. */
export function distanceFrom(shape: Shape): (x: number, y: number, z: number) => number {
  const { sphere } = shape, centre = sphere && padded(sphere.centre), radius = sphere?.radius ?? 0;
  const { min, max } = centre ? { min: centre, max: centre } : boundsOf(shape);
  const gap = (value: number, axis: number): number =>
    Math.max(0, min[axis] - value, value - max[axis]) ** 2;
  return (x, y, z) => Math.max(0, Math.sqrt(gap(x, 0) + gap(y, 1) + gap(z, 2)) - radius);
}

/** A point for a message. */
export function formatPoint(coordinates: ArrayLike<number>): string {
  return `(${Array.from(coordinates, (x) => brief(x)).join(", ")}) mm`;
}

/** Bounds for a message. */
export function formatBounds({ min, max }: Bounds): string {
  return `${formatPoint(min)} to ${formatPoint(max)}`;
}
