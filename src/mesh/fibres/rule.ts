/**
 * Laplace-Dirichlet rule-based fibres, after Bayer et al. (2012), Ann Biomed Eng 40:2243.
 *
 * Three potentials, each 1 on its own surface and 0 on the other two, sum to one: left, right and
 * epicardial. A fourth falls from the apex to the base. Each ventricle sees a wall that starts at
 * its own endocardium, with the angle
 *
 *     endo · (own − other) + epi · epicardial.
 *
 * Across the septum that runs from endo to −endo, which is endo again as the other ventricle sees
 * it. So the two frames agree on every surface, and between them they are averaged by potential.
 */
import type { Context } from "../../scenario/context.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { extentOf, globalBounds, type Mesh } from "../mesh.ts";
import { NodeTable } from "../values.ts";
import { type Boundary, type NodeSet, SURFACE } from "./boundary.ts";
import { FibreFrame, makeRoomForFibres } from "./frames.ts";
import { Laplace } from "./laplace.ts";
import type { Angles } from "./settings.ts";

/** A potential that changes by less than this across the whole mesh has no direction. */
const FLAT = 1e-8;
/** The levels at which the apical potential is turned into a share of the volume. */
const LEVELS = 1024;

/** A potential, and the components of its gradient, at the nodes. */
type Field = { values: Float64Array; gradient: Float64Array[] };

function meanOver({ corners }: Mesh, element: number, values: Float64Array): number {
  let sum = 0;
  for (let k = 4 * element; k < 4 * element + 4; k++) sum += values[corners[k]];
  return sum / 4;
}

/** Stores the direction in which a potential falls, and returns how steeply. */
function descent(mesh: Mesh, element: number, { gradient }: Field, to: Vector): number {
  for (let axis = 0; axis < 3; axis++) to[axis] = -meanOver(mesh, element, gradient[axis]);
  return Math.sqrt(to[0] ** 2 + to[1] ** 2 + to[2] ** 2);
}

/** Returns how many of this rank's own elements the potentials give no direction. Collective. */
function layFrames(mesh: Mesh, region: number[], [apical, ...sides]: Field[], angles: Angles) {
  const { helix, sheet } = angles, within = new Set(region), frame = new FibreFrame();
  const flat = FLAT / extentOf(globalBounds(mesh.comm, mesh.points));
  const upward: Vector = [0, 0, 0], outward: Vector = [0, 0, 0], shares = [0, 0];
  let lost = 0;
  makeRoomForFibres(mesh);
  for (let element = 0; element < mesh.tags.length; element++) {
    if (!within.has(mesh.tags[element])) continue;
    const upright = descent(mesh, element, apical, upward) > flat;
    if (!upright) upward.fill(0);
    for (let s = 0; s < sides.length; s++) shares[s] = meanOver(mesh, element, sides[s].values);
    const epicardial = 1 - shares[0] - shares[1];
    let seen = false;
    for (let s = 0; s < sides.length; s++) {
      const slope = descent(mesh, element, sides[s], outward),
        endocardial = shares[s] - shares[1 - s];
      if (slope <= flat) continue;
      // With every corner on the epicardium both shares are 0, and the slopes decide.
      const weight = Math.max(0, shares[s]) + 1e-6 * slope;
      const helixHere = helix.endo * endocardial + helix.epi * epicardial;
      const sheetHere = sheet.endo * endocardial + sheet.epi * epicardial;
      frame.add(weight, outward, upward, helixHere, sheetHere);
      seen = true;
    }
    frame.store(mesh, element);
    if (!(seen && upright) && mesh.corners[4 * element] < mesh.owned) lost++;
  }
  return lost;
}

/**
 * For each owned node, the share of the volume that has a higher apical potential. The potential
 * itself is no measure of height: nearly all of it is lost next to the apex, and the more so the
 * finer the mesh. Collective.
 */
function volumeShares({ comm }: Mesh, apical: Float64Array, volumes: Float64Array): Float64Array {
  // The root spreads the levels out where most of the volume is.
  const levels = volumes.map((_, node) =>
    LEVELS * (1 - Math.sqrt(Math.min(1, Math.max(0, apical[node]))))
  );
  const floorOf = (level: number): number => Math.min(LEVELS - 1, Math.floor(level));
  const amounts = new Float64Array(LEVELS + 1), below = new Float64Array(LEVELS + 1);
  levels.forEach((level, node) => {
    const low = floorOf(level);
    amounts[low] += (low + 1 - level) * volumes[node];
    amounts[low + 1] += (level - low) * volumes[node];
  });
  comm.reduce("sum", amounts);
  for (let k = 0; k < LEVELS; k++) below[k + 1] = below[k] + (amounts[k] + amounts[k + 1]) / 2;
  return levels.map((level) => {
    const low = floorOf(level);
    return ((low + 1 - level) * below[low] + (level - low) * below[low + 1]) / below[LEVELS];
  });
}

/** Keeps a coordinate by node number, as NaN outside the myocardium. Collective. */
function coordinate(mesh: Mesh, values: Float64Array, volumes: Float64Array) {
  const known = values.map((x, node) => volumes[node] > 0 ? Math.min(1, Math.max(0, x)) : NaN);
  const table = new NodeTable(mesh).write(mesh.ids.subarray(0, mesh.owned), known);
  return (part: Mesh) => table.read(part.ids.subarray(0, part.owned));
}

/** Gives the myocardium fibres, sheets and both coordinates. Collective. */
export function layByRule(boundary: Boundary, apex: NodeSet, angles: Angles, { warn }: Context) {
  const { mesh, halo, region } = boundary, { comm } = mesh;
  using laplace = new Laplace(mesh, halo, region);
  const left = boundary.on(SURFACE.left);
  const right = boundary.on(SURFACE.right).map((on, node) => left[node] ? 0 : on);
  const cavities = comm.max(Number(right.includes(1))) ? [left, right] : [left];
  const walls = laplace.solve(
    boundary.on(SURFACE.left, SURFACE.right, SURFACE.epicardium),
    cavities,
  );
  const ends = boundary.on(SURFACE.base).map((on, node) => on || apex[node]);
  const potentials = [...laplace.solve(ends, [apex]), ...walls];
  const gradients = laplace.gradients(potentials);
  const fields = potentials.map((values, k) => ({ values, gradient: gradients[k] }));
  const lost = comm.sum(layFrames(mesh, region, fields, angles));
  if (lost) {
    warn(
      `${lost} elements have arbitrary fibres, since the fibre rule finds no direction there. ` +
        "They lie in flaps or loose pieces that touch only one surface.",
    );
  }
  const { volumes } = laplace;
  const depths = volumes.map((_, node) => walls.reduce((rest, wall) => rest - wall[node], 1));
  mesh.coordinates = {
    transmural: coordinate(mesh, depths, volumes),
    apicobasal: coordinate(mesh, volumeShares(mesh, potentials[0], volumes), volumes),
  };
  release(...potentials, ...gradients.flat());
}
