/** Tables in an HDF5 file, with their rows in the input's order whichever ranks hold them. */
import { type Mesh, positionsWhere } from "../mesh/mesh.ts";
import type { NumberArray } from "../native/crossing.ts";
import { Hdf5Writer } from "../native/hdf5.ts";
import { like, release } from "../native/memory.ts";
import { evenOffsets, pickRows, RemoteRows } from "../native/route.ts";
import { MESH_DATASETS } from "./xdmf.ts";

/** Elements are put in order this many for each rank at a time, which bounds the memory. */
const BATCH = 1 << 18;

/** All methods are collective. */
export class MeshTables implements Disposable {
  readonly #file: Hdf5Writer;
  readonly #offsets: Float64Array;
  readonly #nodes: RemoteRows;

  /** Creates the file, with the mesh in it. */
  constructor(private readonly mesh: Mesh, path: string) {
    const { comm, ids, owned, points, total } = mesh;
    this.#file = new Hdf5Writer(comm, path);
    this.#offsets = evenOffsets(total.nodes, comm.size);
    this.#nodes = new RemoteRows(comm, this.#offsets, ids.subarray(0, owned));
    // A node that is in no element is put on one that is, where it leaves the bounds alone.
    const first = comm.min(ids.subarray(0, owned).reduce((a, b) => Math.min(a, b), Infinity));
    const at = ids.indexOf(first);
    const parked = comm.best(at < 0 ? Infinity : 0, [...points.subarray(3 * at, 3 * at + 3)])!;
    const share = new Float64Array(3 * this.#share).map((_, k) => parked[k % 3]);
    this.#writeNodes(MESH_DATASETS.points, share, points.subarray(0, 3 * owned), 3);
    this.#writeElements();
  }

  /** Adds a table from a value for each owned node. Nodes without an owner get NaN. */
  add(dataset: string, values: Float64Array, bytes: 4 | 8): void {
    const share = new (bytes === 4 ? Float32Array : Float64Array)(this.#share);
    this.#writeNodes(dataset, share.fill(NaN), bytes === 4 ? new Float32Array(values) : values, 1);
  }

  flush(): void {
    this.#file.flush();
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }

  get #share(): number {
    return this.#offsets[this.mesh.comm.rank + 1] - this.#offsets[this.mesh.comm.rank];
  }

  #writeNodes(dataset: string, share: NumberArray, values: NumberArray, width: number): void {
    const { comm, total } = this.mesh;
    this.#nodes.write(share, values, width);
    this.#file.define(dataset, share, total.nodes, width);
    this.#file.write(dataset, this.#offsets[comm.rank], share, width);
    release(share);
  }

  #writeElements(): void {
    const { comm, corners, dimension, elementIds, ids, owned, tags, total } = this.mesh;
    const width = dimension + 1, batch = BATCH * comm.size;
    this.#file.define(MESH_DATASETS.corners, corners, total.elements, width);
    this.#file.define(MESH_DATASETS.tags, tags, total.elements, 1);
    const own = orderedByBatch(elementIds, batch, (e) => corners[e * width] < owned);
    for (let first = 0; first < total.elements; first += batch) {
      const offsets = evenOffsets(Math.min(batch, total.elements - first), comm.size);
      const picked = own(first / batch), share = offsets[comm.rank + 1] - offsets[comm.rank];
      const remote = new RemoteRows(comm, offsets, picked.map((e) => elementIds[e] - first));
      const write = (dataset: string, rows: Int32Array, columns: number): void => {
        const ordered = remote.write(like(rows, share * columns), rows, columns);
        this.#file.write(dataset, first + offsets[comm.rank], ordered, columns);
        release(rows, ordered);
      };
      const local = pickRows(corners, picked, width);
      write(MESH_DATASETS.corners, pickRows(ids, local), width);
      write(MESH_DATASETS.tags, pickRows(tags, picked), 1);
      release(local, remote.named);
    }
  }
}

/** Gives, for a batch's number, the positions that pass `test` and whose ids are in that batch. */
function orderedByBatch(ids: Int32Array, batch: number, test: (position: number) => boolean) {
  const passed = positionsWhere(ids.length, test), counts: number[] = [];
  const batchOf = (k: number): number => ids[passed[k]] / batch | 0;
  for (let k = 0; k < passed.length; k++) counts[batchOf(k)] = (counts[batchOf(k)] ?? 0) + 1;
  const batches = counts.map((count) => new Int32Array(count));
  for (let k = passed.length - 1; k >= 0; k--) {
    batches[batchOf(k)][--counts[batchOf(k)]] = passed[k];
  }
  release(passed);
  return (number: number): Int32Array => batches[number] ?? new Int32Array(0);
}
