/** Shares the voxels among the ranks, wherever they were read. */
import { InputError } from "../../input/error.ts";
import { curveKeys, splitCurve } from "../../mesh/curve.ts";
import { FEWEST_FOR_SCOTCH } from "../../mesh/distribute.ts";
import { globalBounds, widthOf } from "../../mesh/mesh.ts";
import { tableOffers } from "../../mesh/reading/offers.ts";
import type { Comm } from "../../native/comm.ts";
import { Matrix } from "../../native/matrix.ts";
import { release } from "../../native/memory.ts";
import { RemoteRows } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { compact } from "../potential.ts";
import { assembled } from "./assembled.ts";
import { connect } from "./connect.ts";
import { Directory } from "./directory.ts";
import { indicesOf, type VoxelMesh } from "./lattice.ts";
import { Stencil } from "./stencil.ts";
import { inOrder, migrated, type Voxels } from "./voxels.ts";

/** The ways to compute a partition. Any other name is that of a file. */
export const PARTITIONS = ["curve", "ptscotch"] as const;

/** A cut across x breaks the stencil's runs, so the curve halves z first, and takes x as shorter. */
function alongCurve(comm: Comm, { lattice, keys }: Voxels): Int32Array {
  const points = new Float64Array(3 * keys.length), at: Vector = [0, 0, 0];
  for (let voxel = 0; voxel < keys.length; voxel++) {
    indicesOf(lattice, keys[voxel], at);
    points[3 * voxel] = at[2];
    points[3 * voxel + 1] = at[1];
    points[3 * voxel + 2] = at[0] / 2;
  }
  const places = curveKeys(points, globalBounds(comm, points)), ranks = splitCurve(comm, places);
  release(points, places);
  return ranks;
}

/** A table with a rank for each voxel, in the order of their numbers. */
function fromFile(comm: Comm, { keys }: Voxels, file: string): Int32Array {
  using directory = new Directory(comm, keys);
  const { values } = tableOffers(comm, file)[0].load(), { total } = directory;
  comm.onRoot(() => {
    if (values.length !== total) {
      throw new InputError(`has ${values.length} ranks, but there are ${total} voxels.`, { file });
    }
    const odd = values.findIndex((rank) => !(rank >= 0 && rank < comm.size && rank % 1 === 0));
    if (odd < 0) return;
    const problem = `gives voxel ${odd} to rank ${values[odd]}, but the last is ${comm.size - 1}.`;
    throw new InputError(problem, { file });
  });
  return new RemoteRows(comm, comm.offsets(values.length), directory.numbers())
    .read(new Int32Array(values));
}

/** PT-Scotch cuts the graph of the nodes along the edges, and each voxel follows its lowest. */
function byScotch(mesh: VoxelMesh): Int32Array {
  using stencil = new Stencil(mesh, 1);
  const edges = { values: new Float64Array(3 * stencil.count).fill(1), oblique: false };
  const { halo, pattern, values: [values] } = assembled(stencil, [edges]);
  using matrix = new Matrix(halo, compact(pattern, values), values);
  const ranks = matrix.partition(), width = widthOf(mesh);
  return mesh.tags.map((_, voxel) => ranks[mesh.corners[width * voxel]]);
}

/** `given` is used up. Collective. */
export function distributed(comm: Comm, given: Voxels, partition: string): VoxelMesh {
  const isFile = !PARTITIONS.some((name) => name === partition);
  let voxels = comm.size === 1 && !isFile
    ? inOrder(given)
    : migrated(comm, given, isFile ? fromFile(comm, given, partition) : alongCurve(comm, given));
  if (
    partition === "ptscotch" && comm.size > 1 && comm.min(voxels.keys.length) >= FEWEST_FOR_SCOTCH
  ) {
    voxels = migrated(comm, voxels, byScotch(connect(comm, voxels)));
  }
  const mesh = connect(comm, voxels);
  release(voxels.keys);
  return mesh;
}
