/** Stimuli on a `patch`: a given area of a surface, which is measured out along that surface. */
import { brief, InputError } from "../input/error.ts";
import { distancesFrom } from "../mesh/distance.ts";
import { locate } from "../mesh/locate.ts";
import { type Mesh, positionsWhere } from "../mesh/mesh.ts";
import { Simplex } from "../mesh/simplex.ts";
import { padded } from "../scenario/quantities.ts";
import { formatPoint } from "../scenario/shapes.ts";
import type { Stimulus } from "../scenario/stimulus.ts";
import type { Physics } from "./physics.ts";

/** Distances within this share are equal, so that neither rounding nor the ranks break a symmetry. */
const TIED = 1e-4;

/** For each node, a third of the triangles around it that this rank has. */
function controlAreas(mesh: Mesh): Float64Array {
  const { corners, ids } = mesh, simplex = new Simplex(mesh), areas = new Float64Array(ids.length);
  for (let k = 0; k < corners.length; k += 3) {
    const third = simplex.load(k / 3).measure / 3;
    for (let c = k; c < k + 3; c++) areas[corners[c]] += third;
  }
  return areas;
}

/** The fewest nodes around the centre that stand for the area, on every rank. Collective. */
export function patchNodes(
  mesh: Mesh,
  { centre, area }: NonNullable<Stimulus["patch"]>,
  key: PropertyKey[],
): number[] {
  const { comm, dimension, ids, lattice, owned } = mesh, from = padded(centre);
  if (dimension !== 2 || lattice) throw new InputError("needs a surface of triangles.", { key });
  const [location] = locate(mesh, [from]), areas = controlAreas(mesh);
  if (!location) {
    const problem = `should lie on the surface; no triangle is near ${formatPoint(from)}.`;
    throw new InputError(problem, { key: [...key, "centre"] });
  }
  for (let limit = 2 * Math.sqrt(area);; limit *= 2) {
    // The way to a node may lead between two that lie further off.
    const distances = distancesFrom(mesh, from, location, 2 * limit);
    const reached = positionsWhere(owned, (node) => distances[node] < Infinity);
    const areaWithin = (radius: number): number =>
      comm.sum(
        reached.reduce((sum, node) => sum + (distances[node] <= radius ? areas[node] : 0), 0),
      );
    const suffices = (radius: number): boolean => areaWithin(radius) >= area * (1 - TIED);
    if (!suffices(limit)) {
      if (comm.max(+reached.some((node) => distances[node] > limit))) continue;
      const problem = `is more than the ${
        brief(areaWithin(limit))
      } mm2 that the surface there has.`;
      throw new InputError(problem, { key: [...key, "area"] });
    }
    let radius = limit;
    for (let move = limit / 2; move > 1e-9 * limit; move /= 2) {
      if (suffices(radius - move)) radius -= move;
    }
    const own = reached.filter((node) => distances[node] <= radius * (1 + TIED));
    const offsets = comm.offsets(own.length), all = new Float64Array(offsets[comm.size]);
    all.set(own.map((node) => ids[node]), offsets[comm.rank]);
    return [...comm.reduce("sum", all).sort()];
  }
}

/** As `Physics.stimulate`, which knows no patches and is given their nodes. Collective. */
export function stimulate(physics: Physics, stimulus: Stimulus, key: PropertyKey[]): Stimulus {
  const { patch, ...rest } = stimulus;
  if (!patch) return physics.stimulate(stimulus, key);
  const nodes = patchNodes(physics.space.mesh, patch, [...key, "patch"]);
  physics.stimulate({ ...rest, nodes }, key);
  return stimulus;
}
