/** The `sphere` key: a surface, a ball or a shell around the origin. */
import * as z from "zod";
import { length, type Vector } from "../../scenario/quantities.ts";
import { distribute } from "../distribute.ts";
import { layFibres, layWall } from "../fibres/frames.ts";
import { fault, refuseSize, refuseWidth } from "../size.ts";
import { type Body, evenSpacing, solidMesh } from "./body.ts";
import { geodesic, geodesicParts, geodesicSize } from "./geodesic.ts";

export const sphereSchema = z.strictObject({
  form: z.enum(["surface", "icosphere", "ball", "shell"]).optional(),
  radius: length.prefault("25 mm"),
  wall: length.optional(),
});

type Sphere = z.output<typeof sphereSchema>;

const UPWARD: Vector = [0, 0, 1];
const FLAT = { helix: { endo: 0, epi: 0 }, sheet: { endo: 0, epi: 0 } };

/** Fibres along the circles of latitude. */
const alongLatitudes: Body["orient"] = (mesh) =>
  layFibres(mesh, { depth: () => 0, outward: (point) => point, upward: UPWARD }, FLAT);

function surface(radius: number, halved: boolean): Body {
  return {
    mesh(meshing, { comm }) {
      const { refine, partition } = meshing, wanted = geodesicParts(radius, evenSpacing(meshing));
      const parts = halved ? 2 ** Math.round(Math.log2(wanted)) : wanted;
      refuseWidth(2 * radius, "sphere", "Is its unit right?");
      refuseSize(comm, 2, geodesicSize(parts * 2 ** refine), refine ? "refine" : "spacing");
      return distribute(comm, geodesic(comm, radius, parts, halved), partition);
    },
    orient: alongLatitudes,
  };
}

/** A ball, if the cavity's radius is -Infinity. */
function hollowed(radius: number, cavity: number, thinnest: number): Body["mesh"] {
  const solid = {
    bounds: { min: [-radius, -radius, -radius], max: [radius, radius, radius] },
    distance(x: number, y: number, z: number): number {
      const r = Math.sqrt(x * x + y * y + z * z);
      return Math.max(r - radius, cavity - r);
    },
  };
  return (meshing, { comm }) => solidMesh(comm, solid, thinnest, "sphere", meshing);
}

function shell(radius: number, wall: number): Body {
  if (wall >= radius) throw fault(["sphere", "wall"], "should be less than the radius.");
  const cavity = radius - wall;
  const depth = ([x, y, z]: Vector): number => (Math.sqrt(x * x + y * y + z * z) - cavity) / wall;
  return {
    mesh: hollowed(radius, cavity, Math.min(wall, cavity)),
    depth,
    orient: (mesh, angles) =>
      layWall(mesh, { depth, outward: (point) => point, upward: UPWARD }, angles),
  };
}

/** The shape, and its settings with nothing left to choose. */
export function sphere(given: Sphere): [Body, Sphere] {
  const { radius, form = given.wall ? "shell" : "surface", wall = 0.4 * radius } = given;
  if (form === "shell") return [shell(radius, wall), { form, radius, wall }];
  if (given.wall) {
    throw fault(
      ["sphere", "wall"],
      `is for a shell, not for ${form === "icosphere" ? "an" : "a"} ${form}.`,
    );
  }
  const body = form !== "ball"
    ? surface(radius, form === "icosphere")
    : { mesh: hollowed(radius, -Infinity, radius / 2), orient: alongLatitudes };
  return [body, { form, radius }];
}
