/** The voltage that another run has stored, at the nodes of this one. */
import { join } from "node:path";
import { InputError } from "../../input/error.ts";
import { exists, readText } from "../../input/files.ts";
import { joinTables } from "../../mesh/slices.ts";
import { Hdf5Reader } from "../../native/hdf5.ts";
import { release } from "../../native/memory.ts";
import { evenOffsets, pickRows, RemoteRows } from "../../native/route.ts";
import { formatPoint } from "../../scenario/shapes.ts";
import { Directory } from "../../spaces/voxel/directory.ts";
import { indexer, keyOf, nodeKeys, type VoxelMesh } from "../../spaces/voxel/lattice.ts";

const KEY = ["from"];
/** In voxels: how far a stored node may be from one of the lattice's. */
const SLACK = 1e-3;

/** The key of each point. Those that are not on the lattice get one that no node has. */
function keysOf({ lattice }: VoxelMesh, points: Float64Array): Float64Array {
  const indicesAt = indexer(lattice), { counts } = lattice, none = keyOf(lattice, 0, 0, counts[2]);
  return new Float64Array(points.length / 3).map((_, point) => {
    const at = indicesAt(points, point);
    for (let axis = 0; axis < 3; axis++) {
      const index = Math.round(at[axis]);
      if (!(Math.abs(at[axis] - index) <= SLACK && index >= 0 && index < counts[axis])) return none;
      at[axis] = index;
    }
    return keyOf(lattice, at[0], at[1], at[2]);
  });
}

/** Nodes are matched by position, so the stored run need not have the bath. All is collective. */
export class Frames implements Disposable {
  /** In ms, ascending. */
  readonly times: number[];
  readonly #file: Hdf5Reader;
  /** This rank reads these rows of each frame. */
  readonly #share: [first: number, end: number];
  readonly #rows: RemoteRows;

  /** `points` are the owned nodes that need a voltage. */
  constructor(folder: string, private readonly mesh: VoxelMesh, readonly points: Int32Array) {
    const { comm } = mesh, list = join(folder, "fields.xdmf");
    this.times = comm.onRoot(() => {
      if (!exists(list)) {
        throw new InputError(`names ${folder}, which holds no results.`, { key: KEY });
      }
      const text = readText(list),
        times = Array.from(text.matchAll(/<Time Value="([^"]+)"/g), ([, time]) => +time);
      if (times.length > 1 && text.includes(":/voltage/0<")) return times;
      const problem =
        `names ${folder}, which has no frames of the voltage. Run that with output.every.`;
      throw new InputError(problem, { key: KEY });
    });
    using unfinished = new DisposableStack();
    const file = this.#file = unfinished.use(
      comm.agree(() => new Hdf5Reader(join(folder, "fields.h5"))),
    );
    const offsets = evenOffsets(file.shape("mesh/points")[0], comm.size);
    const [first, end] = this.#share = [offsets[comm.rank], offsets[comm.rank + 1]];
    const stored = keysOf(mesh, comm.agree(() => file.read("mesh/points", 3 * first, 3 * end)));
    const keys = joinTables([stored, Float64Array.from(points, nodeKeys(mesh))]);
    using directory = new Directory(comm, keys);
    const rows = directory.least(keys.map((_, k) => k < end - first ? first + k : Infinity))
      .subarray(end - first);
    this.#refuseGaps(rows);
    this.#rows = new RemoteRows(comm, offsets, new Int32Array(rows));
    unfinished.move();
  }

  /** A value for each of `points`. */
  read(frame: number): Float64Array {
    const share = this.mesh.comm.agree(() => this.#file.read(`voltage/${frame}`, ...this.#share));
    const values = this.#rows.read(share);
    release(share);
    this.#refuseGaps(values);
    return values;
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  #refuseGaps(values: Float64Array): void {
    const { comm, ids, points } = this.mesh,
      at = values.findIndex((value) => !Number.isFinite(value));
    const node = this.points.subarray(at, at + 1);
    const where = comm.best(
      at < 0 ? Infinity : ids[node[0]],
      at < 0 ? "" : formatPoint(pickRows(points, node, 3)),
    );
    if (!where) return;
    const problem =
      `has no voltage at ${where}, which is in the tissue. Is it a run on the same voxels?`;
    throw new InputError(problem, { key: KEY });
  }
}
