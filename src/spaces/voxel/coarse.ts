/** A potential that is solved for on larger voxels, and interpolated. */
import { release } from "../../native/memory.ts";
import { lastAtMost } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Material, Potential } from "../space.ts";
import { connect } from "./connect.ts";
import { distinct } from "./directory.ts";
import { cornerSlots, indicesOf, keyOf, nodeKeys } from "./lattice.ts";
import { cornerWeight } from "./locate.ts";
import { potentialWith } from "./space.ts";
import { Stencil } from "./stencil.ts";
import { scaledLattice } from "./voxels.ts";
import { eachTensor, WeightSums } from "./weights.ts";

/**
 * The large voxels over a rank's own, and the one that each of those is in. A large voxel may be on
 * several ranks, each of which gives it a part of its conductivity.
 */
function coarsened({ mesh }: Stencil, ratio: number) {
  const { comm, corners, dimension, lattice: fine } = mesh, lattice = scaledLattice(fine, ratio);
  const nodeKey = nodeKeys(mesh), at: Vector = [0, 0, 0];
  const all = new Float64Array(mesh.tags.length).map((_, voxel) => {
    const [i, j, k] = indicesOf(fine, nodeKey(corners[voxel << dimension]), at);
    return keyOf(lattice, Math.floor(i / ratio), Math.floor(j / ratio), Math.floor(k / ratio));
  });
  const keys = distinct(all), parents = mesh.tags.map((_, voxel) => lastAtMost(keys, all[voxel]));
  release(all);
  return { parents, coarse: connect(comm, { lattice, keys, tags: new Int32Array(keys.length) }) };
}

/**
 * A floating body on voxels `ratio` times as long, each with the mean conductivity of those in it.
 * Currents are handed to their corners with the weights of the interpolation. Collective.
 */
export function coarsePotential(
  fine: Stencil,
  materials: Material[],
  ratio: number,
  tolerance: number,
): Potential {
  const { mesh } = fine, { dimension, owned } = mesh, { parents, coarse } = coarsened(fine, ratio);
  const stencil = fine.resources.use(new Stencil(coarse, fine.threads)),
    sums = new WeightSums(stencil);
  // In the large voxels' coordinates a tensor is smaller by the ratio's square.
  const factor = ratio ** -(dimension + 2);
  mesh.comm.agree(() =>
    eachTensor(mesh, materials, (voxel, tensor) => sums.add(parents[voxel], tensor, factor))
  );
  const potential = potentialWith(stencil, sums, { held: new Int32Array(0), tolerance });

  // For each owned node: a large voxel that holds it, and its place in that.
  const slots = cornerSlots(mesh.lattice), width = slots.length;
  const homes = new Int32Array(owned), places = new Float32Array(3 * owned);
  mesh.corners.forEach((node, k) =>
    node < owned && (homes[node] = width * parents[k >> dimension])
  );
  const [fineKey, coarseKey] = [mesh, coarse].map(nodeKeys),
    at: Vector = [0, 0, 0],
    low: Vector = [0, 0, 0];
  for (let node = 0; node < owned; node++) {
    indicesOf(mesh.lattice, fineKey(node), at);
    indicesOf(coarse.lattice, coarseKey(coarse.corners[homes[node]]), low);
    for (let axis = 0; axis < 3; axis++) places[3 * node + axis] = at[axis] / ratio - low[axis];
  }
  const eachWeight = (visit: (node: number, corner: number, weight: number) => void): void => {
    for (let node = 0; node < owned; node++) {
      for (let axis = 0; axis < 3; axis++) at[axis] = places[3 * node + axis];
      for (let bits = 0; bits < width; bits++) {
        visit(node, coarse.corners[homes[node] + slots[bits]], cornerWeight(bits, at));
      }
    }
  };

  const { halo, traces } = stencil, handed = halo.vector(), solved = halo.vector();
  return {
    ...potential,
    solve(currents, voltages, values) {
      handed.fill(0);
      eachWeight((node, corner, weight) => handed[corner] += weight * currents[node]);
      const iterations = potential.solve(traces.sum(handed), voltages, solved);
      halo.update(solved);
      values.fill(0);
      eachWeight((node, corner, weight) => values[node] += weight * solved[corner]);
      return iterations;
    },
  };
}
