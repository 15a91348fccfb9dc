/**
 * Evens out the elements next to a solid's surface. Cutting leaves some a quarter as thick as the
 * rest, and the thinnest would set the cost of every explicit step.
 */
import { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { elementsAround } from "../graph.ts";
import { centreOf, type Mesh, positionsWhere } from "../mesh.ts";
import { Simplex } from "../simplex.ts";
import type { Lattice } from "./lattice.ts";

const SWEEPS = 3;
/** Nodes move if they are within this many cube sides of the surface. */
const BAND = 1.2;
/** An element may get worse as long as its `stiffness` stays below this, over a cube side squared. */
const HARMLESS = 60;
/** In cube sides. */
const ON_SURFACE = 1e-9;

/** The sum of 1 / height² over the corners: 8 / side² in the lattice, and endless if inside out. */
function stiffness({ gradients, signedMeasure }: Simplex): number {
  let sum = 0;
  for (let k = 0; k < 12; k++) sum += gradients[k] * gradients[k];
  return signedMeasure > 0 ? sum : Infinity;
}

/** The point of the surface near `point`, at the same z if `level`, by Newton's method. */
function projected(
  { solid, side }: Lattice,
  [x, y, z]: Vector,
  level: boolean,
): Vector | undefined {
  const { distance } = solid, h = 1e-6 * side;
  for (let step = 0; step < 8; step++) {
    const here = distance(x, y, z);
    if (Math.abs(here) < ON_SURFACE * side) return [x, y, z];
    const u = distance(x + h, y, z) - here, v = distance(x, y + h, z) - here;
    const w = level ? 0 : distance(x, y, z + h) - here, way = here * h / (u * u + v * v + w * w);
    [x, y, z] = [x - way * u, y - way * v, z - way * w];
  }
  return undefined;
}

/** The centre of the volume of some elements. */
function centreOfVolume(mesh: Mesh, elements: Int32Array, volumes: Float64Array): Vector {
  const centre: Vector = [0, 0, 0];
  let x = 0, y = 0, z = 0, total = 0;
  for (let k = 0; k < elements.length; k++) {
    const volume = volumes[elements[k]];
    centreOf(mesh, elements[k], centre);
    x += volume * centre[0];
    y += volume * centre[1];
    z += volume * centre[2];
    total += volume;
  }
  return [x / total, y / total, z / total];
}

function shareWithGhosts({ points, owned }: Mesh, halo: Halo, scratch: Float64Array): void {
  for (let axis = 0; axis < 3 && halo.comm.size > 1; axis++) {
    for (let node = 0; node < owned; node++) scratch[node] = points[3 * node + axis];
    halo.update(scratch);
    for (let node = owned; node < scratch.length; node++) points[3 * node + axis] = scratch[node];
  }
}

/**
 * Moves each node towards the centre of the volume around it, along the surface if it is on it, and
 * takes back the moves that spoil an element. The result is the same on any ranks. Collective.
 */
export function relax(mesh: Mesh, lattice: Lattice): void {
  const { comm, corners, elementIds, owned, points } = mesh, { side, solid } = lattice;
  const depthOf = (node: number): number =>
    Math.abs(solid.distance(points[3 * node], points[3 * node + 1], points[3 * node + 2])) / side;
  const movers = positionsWhere(owned, (node) => depthOf(node) < BAND);
  const { starts, columns } = elementsAround(mesh), touched = new Uint8Array(elementIds.length);
  const around = (node: number): Int32Array => columns.subarray(starts[node], starts[node + 1]);
  for (const node of movers) {
    // Sums then run in one order on any ranks.
    around(node).sort((a, b) => elementIds[a] - elementIds[b]).forEach((e) => touched[e] = 1);
  }
  const band = positionsWhere(touched.length, (element) => touched[element] === 1);
  using halo = new Halo(comm, owned, mesh.ghosts);
  const simplex = new Simplex(mesh), scratch = halo.vector(), before = points.slice();
  const volumes = new Float64Array(touched.length), limits = new Float64Array(band.length);
  const moved = new Uint8Array(mesh.ids.length), unmoved = { ...mesh, points: before };

  const move = (node: number): void => {
    const target = centreOfVolume(unmoved, around(node), volumes);
    const level = !!solid.truncated && points[3 * node + 2] === 0;
    if (level) target[2] = 0;
    const place = depthOf(node) < ON_SURFACE ? projected(lattice, target, level) : target;
    if (!place || (solid.truncated && !level && place[2] >= 0)) return;
    points.set(place, 3 * node);
    moved[node] = 1;
  };
  const takeBack = (): number => {
    shareWithGhosts(mesh, halo, scratch);
    const spoilt = band.filter((element, k) => stiffness(simplex.load(element)) > limits[k]);
    for (const element of spoilt) {
      for (const node of corners.subarray(4 * element, 4 * element + 4)) {
        if (moved[node]) points.set(before.subarray(3 * node, 3 * node + 3), 3 * node);
      }
    }
    return comm.sum(spoilt.length);
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    before.set(points);
    band.forEach((element, k) => {
      volumes[element] = simplex.load(element).measure;
      limits[k] = Math.max(stiffness(simplex), HARMLESS / side ** 2);
    });
    movers.forEach(move);
    while (takeBack() > 0);
  }
  release(starts, columns, before, volumes, limits, band);
}
