/**
 * The `ellipsoid` key: the apical part of the ventricle of Land et al. (2015), Proc R Soc A
 * 471:20150641. Its centre is the origin, and its apex points down the z axis.
 */
import * as z from "zod";
import { brief } from "../../input/error.ts";
import { length, type Vector } from "../../scenario/quantities.ts";
import { layWall } from "../fibres/frames.ts";
import { fault } from "../size.ts";
import { type Body, solidMesh } from "./body.ts";
import { ellipsoidDistance } from "./ventricles.ts";

export const ellipsoidSchema = z.strictObject({
  radius: length.prefault("7 mm"),
  length: length.prefault("17 mm"),
  wall: length.prefault("3 mm"),
  cut: length.optional(),
});

type Given = z.output<typeof ellipsoidSchema>;

/** As a share of the cavity's length. Any lower, the cut would leave a blade for a rim. */
const LOWEST_CUT = 0.7;

/** The shape, and its settings with nothing left to choose. */
export function ellipsoid(given: Given): [Body, Given] {
  const { radius, length, wall, cut = 10 * length / 17 } = given, outer = radius + wall;
  if (cut > LOWEST_CUT * length) {
    throw fault(["ellipsoid", "cut"], `should be at most ${brief(LOWEST_CUT * length)} mm.`);
  }
  // It is meshed with its cut at z = 0, and then lowered.
  const [inside, outside] = [0, wall].map((more) =>
    ellipsoidDistance([0, cut], [radius + more, radius + more, length + more])
  );
  const solid = {
    bounds: { min: [-outer, -outer, cut - length - wall], max: [outer, outer, 0] },
    distance: (x: number, y: number, z: number) => Math.max(outside(x, y, z), -inside(x, y, z)),
    truncated: true,
  };
  /** How much longer than the cavity's the axes of the ellipsoid through a point are, by Newton. */
  const growth = ([x, y, z]: Vector): number => {
    let more = 0;
    for (let step = 0; step < 8; step++) {
      const across = (x * x + y * y) / (radius + more) ** 2, along = (z / (length + more)) ** 2;
      const size = across + along;
      more += size * (Math.sqrt(size) - 1) / (across / (radius + more) + along / (length + more));
    }
    return more;
  };
  const depth = (point: Vector): number => growth(point) / wall;
  const outward = (point: Vector): Vector => {
    const more = growth(point);
    return point.map((x, axis) => x / ((axis < 2 ? radius : length) + more) ** 2) as Vector;
  };
  const body: Body = {
    mesh(meshing, { comm }) {
      const mesh = solidMesh(comm, solid, Math.min(wall, radius), "ellipsoid", meshing);
      for (let k = 2; k < mesh.points.length; k += 3) mesh.points[k] -= cut;
      return mesh;
    },
    depth,
    orient: (mesh, angles) => layWall(mesh, { depth, outward, upward: [0, 0, 1] }, angles),
  };
  return [body, { radius, length, wall, cut }];
}
