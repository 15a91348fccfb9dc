/** Fibres and sheets from a wall's directions and two angles. */
import type { Vector } from "../../scenario/quantities.ts";
import { centreOf, type Mesh } from "../mesh.ts";
import { cross, dot } from "../simplex.ts";
import type { Angles } from "./settings.ts";

const FIBRE = 0, SHEET = 3, OUTWARD = 6, UPWARD = 9, AROUND = 12, ACROSS = 15;
const RADIANS = Math.PI / 180;

/** One element's fibre and sheet, as a weighted mean of frames. */
export class FibreFrame {
  readonly #axes = new Float64Array(18);
  readonly #sum = new Float64Array(6);

  /**
   * The fibre lies in the wall, `helix` degrees from the circumference towards the base. The sheet
   * is the outward direction, turned about the fibre by `sheet` degrees. Neither direction need
   * have unit length.
   */
  add(weight: number, outward: Vector, upward: Vector, helix: number, sheet: number): void {
    const axes = this.#axes, sum = this.#sum;
    for (let k = 0; k < 3; k++) {
      axes[OUTWARD + k] = outward[k];
      axes[UPWARD + k] = upward[k];
    }
    orthonormalise(axes, OUTWARD, UPWARD);
    cross(axes, AROUND, axes, UPWARD, OUTWARD);
    this.#turn(FIBRE, AROUND, UPWARD, helix);
    cross(axes, ACROSS, axes, OUTWARD, FIBRE);
    this.#turn(SHEET, OUTWARD, ACROSS, sheet);
    // A direction and its opposite are the same fibre, so each is added on the sum's side.
    for (let at = FIBRE; at <= SHEET; at += 3) {
      const signed = dot(sum, at, axes, at) < 0 ? -weight : weight;
      for (let k = at; k < at + 3; k++) sum[k] += signed * axes[k];
    }
  }

  /** Gives an element the mean, and starts a new one. */
  store({ fibres, sheets }: Pick<Mesh, "fibres" | "sheets">, element: number): void {
    const sum = this.#sum;
    orthonormalise(sum, FIBRE, SHEET);
    for (let k = 0; k < 3; k++) {
      fibres![3 * element + k] = sum[FIBRE + k];
      sheets![3 * element + k] = sum[SHEET + k];
      sum[FIBRE + k] = sum[SHEET + k] = 0;
    }
  }

  #turn(at: number, from: number, towards: number, degrees: number): void {
    const axes = this.#axes, cos = Math.cos(degrees * RADIANS), sin = Math.sin(degrees * RADIANS);
    for (let k = 0; k < 3; k++) axes[at + k] = cos * axes[from + k] + sin * axes[towards + k];
  }
}

/** Makes a vector a unit one, unless it is no longer than `least`. */
function normalise(axes: Float64Array, at: number, least = 0): boolean {
  const length = Math.sqrt(dot(axes, at, axes, at));
  if (!(length > least)) return false;
  for (let k = at; k < at + 3; k++) axes[k] /= length;
  return true;
}

/** Keeps the first direction. At a pole, where the two say nothing, any direction will do. */
function orthonormalise(axes: Float64Array, first: number, second: number): void {
  if (!normalise(axes, first)) axes.set([0, 0, 1], first);
  normalise(axes, second);
  for (let attempt = 0; attempt < 2; attempt++) {
    const overlap = dot(axes, first, axes, second);
    for (let k = 0; k < 3; k++) axes[second + k] -= overlap * axes[first + k];
    if (normalise(axes, second, 1e-6)) return;
    axes.set(Math.abs(axes[first]) < 0.8 ? [1, 0, 0] : [0, 1, 0], second);
  }
}

/** Gives a mesh tables for fibres and sheets, unless it has them. */
export function makeRoomForFibres(mesh: Mesh): void {
  mesh.fibres ??= new Float32Array(3 * mesh.tags.length);
  mesh.sheets ??= new Float32Array(3 * mesh.tags.length);
}

/** A wall so simple that its directions are known without solving for them. */
export interface Wall {
  depth(point: Vector): number;
  outward(point: Vector): Vector;
  upward: Vector;
}

/** The angles change linearly with depth. */
function directionsIn(wall: Wall, { helix, sheet }: Angles): NonNullable<Mesh["directionsAt"]> {
  const frame = new FibreFrame();
  return (point, into, element) => {
    const depth = Math.max(0, wall.depth(point));
    const helixHere = helix.endo + depth * (helix.epi - helix.endo);
    const sheetHere = sheet.endo + depth * (sheet.epi - sheet.endo);
    frame.add(1, wall.outward(point), wall.upward, helixHere, sheetHere);
    frame.store(into, element);
  };
}

/** Gives each element the directions at its centre. */
export function layFibres(mesh: Mesh, wall: Wall, angles: Angles): void {
  const directionsAt = directionsIn(wall, angles), centre: Vector = [0, 0, 0];
  makeRoomForFibres(mesh);
  for (let element = 0; element < mesh.tags.length; element++) {
    directionsAt(centreOf(mesh, element, centre), mesh, element);
  }
}

/** Gives a mesh the wall's depth as its transmural coordinate, and fibres if there are angles. */
export function layWall(mesh: Mesh, wall: Wall, angles: Angles | undefined): void {
  mesh.coordinates = {
    transmural: ({ owned, points }) =>
      new Float64Array(owned).map((_, node) => {
        const depth = wall.depth([points[3 * node], points[3 * node + 1], points[3 * node + 2]]);
        return Math.min(1, Math.max(0, depth));
      }),
  };
  if (!angles) return;
  layFibres(mesh, wall, angles);
  mesh.directionsAt = directionsIn(wall, angles);
}
