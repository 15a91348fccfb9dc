/** What the generated shapes have in common. */
import { brief } from "../../input/error.ts";
import type { Comm } from "../../native/comm.ts";
import type { Context } from "../../scenario/context.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { distribute, type Partition } from "../distribute.ts";
import type { Angles } from "../fibres/settings.ts";
import { centreOf, extentOf, type Mesh } from "../mesh.ts";
import { fault, refuseSize, refuseWidth } from "../size.ts";
import { Lattice, MEAN_EDGE, type Solid } from "./lattice.ts";
import { relax } from "./relax.ts";
import { stuff } from "./stuffing.ts";

/** How finely a shape is to be meshed. It is refined afterwards, but must fit then. */
export interface Meshing {
  spacing: number[];
  refine: number;
  partition?: Partition;
}

export interface Body {
  /** Collective. */
  mesh(meshing: Meshing, context: Context): Mesh;
  /** For a shape with a wall: from 0 on its inner side to 1 on its outer. */
  depth?(point: Vector): number;
  /** Whether a point is in the right ventricle's free wall. */
  isRight?(point: Vector): boolean;
  /** Gives the refined mesh its coordinates, and its fibres if there are angles. Collective. */
  orient(mesh: Mesh, angles: Angles | undefined, context: Context): void;
}

/** The left side's three layers are 1 to 3 from the inside, and the right side's 4 to 6. */
export function layerAt(point: Vector, body: Body, [inner, outer]: number[]): number {
  const depth = body.depth!(point), layer = depth < inner ? 1 : depth < outer ? 2 : 3;
  return body.isRight?.(point) ? layer + 3 : layer;
}

export function tagLayers(mesh: Mesh, body: Body, depths: number[]): void {
  const centre: Vector = [0, 0, 0];
  for (let element = 0; element < mesh.tags.length; element++) {
    mesh.tags[element] = layerAt(centreOf(mesh, element, centre), body, depths);
  }
}

/** The one spacing of a curved shape. */
export function evenSpacing({ spacing }: Meshing): number {
  if (spacing.length > 1) throw fault("spacing", "should be one length; only a box takes several.");
  return spacing[0];
}

/** From a grid of samples, skewed so that thin walls cannot slip between its planes. */
function roughVolume({ bounds: { min, max }, distance }: Solid): number {
  const samples = 100_000, steps = [0.8191725134, 0.6710436067, 0.5497004779];
  let inside = 0;
  for (let k = 0; k < samples; k++) {
    const [x, y, z] = steps.map((step, axis) => min[axis] + k * step % 1 * (max[axis] - min[axis]));
    if (distance(x, y, z) < 0) inside++;
  }
  return max.reduce((volume, end, axis) => volume * (end - min[axis]), inside / samples);
}

/** Meshes the solid at `key`, whose thinnest wall or cavity measures `thinnest`. Collective. */
export function solidMesh(
  comm: Comm,
  solid: Solid,
  thinnest: number,
  key: string,
  meshing: Meshing,
) {
  const { refine, partition } = meshing, spacing = evenSpacing(meshing), side = spacing / MEAN_EDGE;
  refuseWidth(extentOf(solid.bounds), key, "Is its unit right?");
  // A cube's side could otherwise step over a wall, and leave a hole in it.
  if (spacing > 0.9 * thinnest * (1 + 1e-9)) {
    const reason = `where the thinnest part is ${brief(thinnest)} mm`;
    throw fault("spacing", `should be at most ${brief(0.9 * thinnest)} mm ${reason}.`);
  }
  const nodes = Math.round(2 * roughVolume(solid) / side ** 3 * 8 ** refine);
  refuseSize(comm, 3, { nodes, elements: 6 * nodes }, refine ? "refine" : "spacing");
  const lattice = new Lattice(solid, side),
    mesh = distribute(comm, stuff(comm, lattice), partition);
  relax(mesh, lattice);
  return mesh;
}
