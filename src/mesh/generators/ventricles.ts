/**
 * The `ventricle` and `biventricle` keys: truncated ellipsoids. The base is the plane z = 0, the
 * left ventricle hangs from it around the z axis, and the right one lies towards negative x.
 */
import * as z from "zod";
import { brief } from "../../input/error.ts";
import { length, type Vector } from "../../scenario/quantities.ts";
import { Boundary, SURFACE } from "../fibres/boundary.ts";
import { layByRule } from "../fibres/rule.ts";
import { globalTags } from "../mesh.ts";
import { fault } from "../size.ts";
import { type Body, solidMesh } from "./body.ts";
import type { Solid } from "./lattice.ts";

export const ventricleSchema = z.strictObject({
  radius: length.prefault("25 mm"),
  length: length.prefault("75 mm"),
  wall: length.prefault("10 mm"),
  apexWall: length.optional(),
  equator: length.optional(),
});

export const biventricleSchema = ventricleSchema.extend({
  right: z.strictObject({
    width: length.optional(),
    length: length.optional(),
    wall: length.optional(),
  }).optional(),
});

type Given = z.output<typeof biventricleSchema>;
type Left = Required<z.output<typeof ventricleSchema>>;
type Right = Required<NonNullable<Given["right"]>>;
type Distance = Solid["distance"];

/** The distance to first order from an ellipsoid with its centre in the plane y = 0. */
export function ellipsoidDistance([cx, cz]: number[], [a, b, c]: number[]): Distance {
  return (x, y, z) => {
    const u = (x - cx) / a, v = y / b, w = (z - cz) / c, size = Math.sqrt(u * u + v * v + w * w);
    if (size === 0) return -Math.min(a, b, c);
    return size * (size - 1) / Math.sqrt((u / a) ** 2 + (v / b) ** 2 + (w / c) ** 2);
  };
}

/** The lesser of two distances, with the crease rounded where they differ by under `blend`. */
function union(a: number, b: number, blend: number): number {
  return Math.min(a, b) - Math.max(0, blend - Math.abs(a - b)) ** 2 / (4 * blend);
}

/** Distances that are negative within each cavity, and within the heart's outside. */
function surfacesOf({ radius, length, wall, apexWall, equator }: Left, right?: Right) {
  const outer = radius + wall, centre = [0, -equator];
  const left = ellipsoidDistance(centre, [radius, radius, length - equator]);
  const around = ellipsoidDistance(centre, [outer, outer, length + apexWall - equator]);
  if (!right) return { left, right: () => Infinity, outside: around };
  // The right ventricle's ellipsoid reaches from its free wall to well within the left ventricle.
  const far = -(outer + right.width + right.wall), near = 0.7 * outer;
  const axes = [(near - far) / 2, outer, right.length + right.wall - equator];
  const wallOutside = ellipsoidDistance([(near + far) / 2, -equator], axes);
  const wallInside = ellipsoidDistance(
    [(near + far) / 2, -equator],
    axes.map((a) => a - right.wall),
  );
  return {
    left,
    right: (x: number, y: number, z: number) =>
      -union(-wallInside(x, y, z), around(x, y, z), 2 * right.wall),
    outside: (x: number, y: number, z: number) =>
      union(wallOutside(x, y, z), around(x, y, z), right.wall),
    isRight: (point: Vector) => around(...point) > Math.max(0, wallOutside(...point)),
  };
}

function bodyOf(key: string, sizes: Left, rightSizes?: Right): Body {
  const { left, right, outside, isRight } = surfacesOf(sizes, rightSizes);
  const { radius, length, wall, apexWall } = sizes,
    { width = 0, wall: free = 0 } = rightSizes ?? {};
  const outer = radius + wall + free / 2, bottom = -(length + Math.max(apexWall, free) + free / 2);
  const solid: Solid = {
    bounds: { min: [-(outer + width + free), -outer, bottom], max: [outer, outer, 0] },
    distance: (x, y, z) => Math.max(outside(x, y, z), -left(x, y, z), -right(x, y, z)),
    truncated: true,
  };
  const thinnest = Math.min(radius, wall, apexWall, free || Infinity, width / 2 || Infinity);
  const surfaceAt = (point: Vector): number => {
    if (point[2] === 0) return SURFACE.base;
    const distances = [left(...point), right(...point), -outside(...point)];
    return [SURFACE.left, SURFACE.right, SURFACE.epicardium][
      distances.indexOf(Math.min(...distances))
    ];
  };
  return {
    mesh: (meshing, { comm }) => solidMesh(comm, solid, thinnest, key, meshing),
    depth([x, y, z]) {
      const inner = Math.max(0, Math.min(left(x, y, z), right(x, y, z)));
      return inner / (inner + Math.max(1e-9, -outside(x, y, z)));
    },
    isRight,
    orient(mesh, angles, context) {
      using boundary = new Boundary(mesh, globalTags(mesh));
      boundary.name((face) => surfaceAt(boundary.centre(face)));
      const apex = boundary.nearest([0, 0, -(length + apexWall)], boundary.on(SURFACE.epicardium));
      layByRule(boundary, apex, angles!, context);
    },
  };
}

/** The base must cross the walls steeply, or its rim would be a blade. */
function refuseShallowBase(key: string, equator: number, length: number): void {
  if (equator <= length / 3) return;
  const most = `${brief(length / 3)} mm, a third of the shortest cavity's length`;
  throw fault([key, "equator"], `should be at most ${most}.`);
}

/** The shape, and its settings with nothing left to choose. */
export function ventricles(key: "ventricle" | "biventricle", given: Given): [Body, Given] {
  const { radius, length, wall, apexWall = 0.8 * wall } = given;
  const right = key === "ventricle" ? undefined : {
    width: given.right?.width ?? radius,
    length: given.right?.length ?? 0.88 * length,
    wall: given.right?.wall ?? 0.4 * wall,
  };
  const shortest = Math.min(length, right?.length ?? length), { equator = shortest / 5 } = given;
  refuseShallowBase(key, equator, shortest);
  if (right && right.length > length) {
    throw fault([key, "right", "length"], `should be at most the left's, ${brief(length)} mm.`);
  }
  if (right && right.wall > wall) {
    throw fault([key, "right", "wall"], `should be at most the left's, ${brief(wall)} mm.`);
  }
  const left = { radius, length, wall, apexWall, equator };
  return [bodyOf(key, left, right), right ? { ...left, right } : left];
}
