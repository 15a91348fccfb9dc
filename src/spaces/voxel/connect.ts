/** From each rank's voxels to their nodes, each with one owner and a copy on the other ranks. */
import { withShifted } from "../../mesh/formats/voxels/lattice.ts";
import { type Lattice, positionsWhere } from "../../mesh/mesh.ts";
import type { Comm } from "../../native/comm.ts";
import { release } from "../../native/memory.ts";
import { pickRows } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { transform } from "../composite/body/affine.ts";
import { Directory } from "./directory.ts";
import { cornerShifts, cornerSlots, dimensionOf, indicesOf, type VoxelMesh } from "./lattice.ts";
import type { Voxels } from "./voxels.ts";

/** The ascending keys of the voxels' corners. */
function nodesOf({ lattice, keys }: Voxels): Float64Array {
  const shifts = cornerShifts(lattice);
  let nodes = keys;
  for (let bit = 1; bit < shifts.length; bit *= 2) {
    const more = withShifted(nodes, shifts[bit]);
    if (nodes !== keys) release(nodes);
    nodes = more;
  }
  return nodes;
}

/** The voxels' corners among `nodes`, and the lowest corner that each node is of any. */
function cornersOf({ lattice, keys }: Voxels, nodes: Float64Array) {
  const shifts = cornerShifts(lattice), slots = cornerSlots(lattice), width = shifts.length;
  const corners = new Int32Array(width * keys.length), lowest = new Float64Array(nodes.length);
  for (let bits = width - 1; bits >= 0; bits--) {
    for (let voxel = 0, node = 0; voxel < keys.length; voxel++) {
      while (nodes[node] < keys[voxel] + shifts[bits]) node++;
      corners[width * voxel + slots[bits]] = node;
      lowest[node] = bits;
    }
  }
  return { corners, lowest };
}

function pointsOf(lattice: Lattice, nodes: Float64Array, order: Int32Array): Float64Array {
  const points = new Float64Array(3 * order.length), at: Vector = [0, 0, 0];
  for (let point = 0; point < order.length; point++) {
    transform(lattice.affine, indicesOf(lattice, nodes[order[point]], at));
    for (let axis = 0; axis < 3; axis++) points[3 * point + axis] = at[axis];
  }
  return points;
}

/**
 * A node goes to the rank with the last of its voxels. Owned nodes and copies each keep the order of
 * their keys, and so do the numbers of all. The keys of `voxels` ascend. Collective.
 */
export function connect(comm: Comm, voxels: Voxels): VoxelMesh {
  const { lattice, keys, tags, fibres, sheets } = voxels, { rank, size } = comm;
  const nodes = nodesOf(voxels), { corners, lowest } = cornersOf(voxels, nodes);
  using ofVoxels = new Directory(comm, keys);
  using ofNodes = new Directory(comm, nodes);
  for (let node = 0; node < nodes.length; node++) lowest[node] = lowest[node] * size + rank;
  const owners = ofNodes.least(lowest);
  const copies = positionsWhere(nodes.length, (node) => owners[node] % size !== rank);
  const owned = nodes.length - copies.length;

  const places = new Int32Array(nodes.length), order = new Int32Array(nodes.length);
  for (let node = 0, copied = 0; node < nodes.length; node++) {
    const isCopy = copies[copied] === node;
    places[node] = isCopy ? owned + copied++ : node - copied;
    order[places[node]] = node;
    lowest[node] = isCopy ? Infinity : places[node];
  }
  for (let k = 0; k < corners.length; k++) corners[k] = places[corners[k]];
  const indices = ofNodes.least(lowest), numbers = ofNodes.numbers();
  const mesh = {
    ...{ comm, lattice, corners, tags, fibres, sheets, owned },
    dimension: dimensionOf(lattice),
    total: { nodes: ofNodes.total, elements: ofVoxels.total },
    points: pointsOf(lattice, nodes, order),
    ids: pickRows(numbers, order),
    elementIds: ofVoxels.numbers(),
    ghosts: {
      ranks: copies.map((node) => owners[node] % size),
      indices: copies.map((node) => indices[node]),
    },
  };
  release(nodes, lowest, owners, places, order, indices, numbers);
  return mesh;
}
