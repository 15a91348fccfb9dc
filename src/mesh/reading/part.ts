/** The part of a mesh file that one rank holds while it is read. */
import { InputError } from "../../input/error.ts";
import { extensionOf } from "../../input/files.ts";
import type { Comm } from "../../native/comm.ts";
import { release } from "../../native/memory.ts";
import { lastAtMost, pickRows, RemoteRows } from "../../native/route.ts";
import { type DataArray, dimensionOf, type FileContents, KINDS } from "../file.ts";
import { findMeshFile, readContents, XDMF_EXTENSIONS } from "../formats/list.ts";
import { readXdmf } from "../formats/xdmf/read.ts";
import { positionsWhere } from "../mesh.ts";

export function noContents(): FileContents {
  const [points, kinds, corners] = [new Float64Array(0), new Uint8Array(0), new Int32Array(0)];
  return { points, kinds, corners, arrays: [] };
}

/** Rank 0 holds everything, and the others learn what there is. Collective. */
export function readOnRoot(comm: Comm, read: () => FileContents): FileContents {
  let whole: FileContents | undefined;
  const outline = comm.onRoot(() => {
    const { unit, notes, arrays } = whole = read();
    return { unit, notes, arrays };
  });
  const arrays = outline.arrays.map((array, k): DataArray => ({
    ...array,
    values: () => comm.agree(() => whole?.arrays[k].values() ?? new Float64Array(0)),
  }));
  return { ...whole ?? noContents(), ...outline, arrays };
}

/** The nodes that a rank's elements touch, numbered in the file's order. */
interface Neighbourhood {
  corners: Int32Array;
  points: Float64Array;
  /** The rows for these nodes, of a table that is shared out as the points are. Collective. */
  gather(table: Float64Array, width: number): Float64Array;
  /** The file's number for each. Absent if they are all of the file's nodes. */
  ids?: Int32Array;
}

/** A run of a file's nodes and a run of its elements. Every method is collective. */
export class Part {
  /** The highest in the whole file. */
  readonly dimension: number;
  readonly nodeOffsets: Float64Array;
  #near?: Neighbourhood;

  constructor(readonly comm: Comm, readonly file: string, readonly contents: FileContents) {
    const { points, kinds } = contents;
    this.dimension = comm.max(dimensionOf(kinds));
    this.nodeOffsets = comm.offsets(points.length / 3);
    comm.agree(() => {
      const at = points.findIndex((x) => !Number.isFinite(x));
      if (at < 0) return;
      const node = this.nodeOffsets[comm.rank] + Math.floor(at / 3);
      throw new InputError(`node ${node} has the coordinate ${points[at]}.`, { file });
    });
  }

  /** Each rank reads its own share of XDMF. Other formats can only be read from the start. */
  static open(comm: Comm, name: string): Part {
    const file = comm.onRoot(() => findMeshFile(name));
    const contents = XDMF_EXTENSIONS.includes(extensionOf(file))
      ? readXdmf(file, comm)
      : readOnRoot(comm, () => readContents(file));
    return new Part(comm, file, contents);
  }

  /** The elements of the highest dimension. */
  get bulk(): Int32Array {
    const { kinds } = this.contents;
    return positionsWhere(kinds.length, (e) => KINDS[kinds[e]].dimension === this.dimension);
  }

  get near(): Neighbourhood {
    return this.#near ??= this.#findNear();
  }

  /** Calls `visit` with the run of `near.corners` that each element has. */
  eachElement(visit: (element: number, start: number, end: number) => void): void {
    const { kinds } = this.contents;
    for (let element = 0, start = 0; element < kinds.length; element++) {
      visit(element, start, start += KINDS[kinds[element]].corners);
    }
  }

  /** Of the elements of the highest dimension. */
  centres(): Float64Array {
    const { corners, points } = this.near;
    const centres = new Float64Array(3 * this.contents.kinds.length);
    this.eachElement((element, start, end) => {
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let k = start; k < end; k++) sum += points[3 * corners[k] + axis];
        centres[3 * element + axis] = sum / (end - start);
      }
    });
    return pickRows(centres, this.bulk, 3);
  }

  #findNear(): Neighbourhood {
    const { comm, nodeOffsets, contents: { points, corners } } = this;
    const needsNone = corners.length === 0 || points.length === 3 * nodeOffsets[comm.size];
    if (comm.min(Number(needsNone))) return { corners, points, gather: (table) => table };
    const sorted = corners.toSorted();
    const ids = pickRows(sorted, positionsWhere(sorted.length, (k) => sorted[k] !== sorted[k - 1]));
    release(sorted);
    const remote = new RemoteRows(comm, nodeOffsets, ids);
    return {
      ids,
      corners: corners.map((node) => lastAtMost(ids, node)),
      points: remote.read(points, 3),
      gather: (table, width) => remote.read(table, width),
    };
  }
}
