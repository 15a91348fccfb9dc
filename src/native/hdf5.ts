import { RunError } from "../input/error.ts";
import { RB_FLOAT32, RB_FLOAT64, RB_INT32, type RbHdf5 } from "./bindings/shim.ts";
import type { Comm } from "./comm.ts";
import { type NumberArray, Slot } from "./crossing.ts";
import { shim } from "./runtime.ts";
import { system } from "./system.ts";

function typeOf(array: NumberArray): number {
  if (array instanceof Int32Array) return RB_INT32;
  return array instanceof Float32Array ? RB_FLOAT32 : RB_FLOAT64;
}

/** More than the index of a file grows by for one dataset. */
const INDEX_BYTES = 1 << 16;

/**
 * An HDF5 file that all ranks write together. Room on the disk is reserved first, since a write
 * that fails on some ranks can leave the others waiting. All methods are collective.
 */
export class Hdf5Writer implements Disposable {
  readonly #handle: RbHdf5;
  #open = true;

  /** `extents` are the bytes that the tables' numbers take. If any are given, the file is kept. */
  constructor(
    private readonly comm: Comm,
    private readonly path: string,
    readonly extents: [start: number, end: number][] = [],
  ) {
    const slot = new Slot<"RbHdf5">();
    this.#reserve(0);
    shim().hdf5Create(comm.handle, path, Math.sign(extents.length), slot);
    this.#handle = slot.handle;
  }

  /** Adds a table of the same kind of numbers as `sample`. */
  define(name: string, sample: NumberArray, rows: number, width: number): void {
    const start = new Float64Array(1), bytes = rows * width * sample.BYTES_PER_ELEMENT;
    this.#reserve(bytes);
    shim().hdf5Define(this.#handle, name, typeOf(sample), rows, width, start);
    if (bytes) this.extents.push([start[0], start[0] + bytes]);
  }

  /** Writes this rank's rows, of which there may be none. */
  write(name: string, firstRow: number, data: NumberArray, width: number): void {
    shim().hdf5Write(this.#handle, name, typeOf(data), firstRow, data.length / width, data);
  }

  flush(): void {
    shim().hdf5Flush(this.#handle);
  }

  [Symbol.dispose](): void {
    if (this.#open) shim().hdf5Close(this.#handle);
    this.#open = false;
  }

  #reserve(bytes: number): void {
    const { comm, extents, path } = this, end = (extents.at(-1)?.[1] ?? 0) + bytes;
    // The index keeps the names of a group together, and doubles their room when it is full.
    const room = end + INDEX_BYTES + 64 * extents.length;
    const reason = comm.onRoot(() => system().fileReserve(path, room));
    if (reason) throw new RunError(`${reason}, for ${path}`);
  }
}

/** An HDF5 file that this rank reads by itself. */
export class Hdf5Reader implements Disposable {
  readonly #handle: RbHdf5;

  constructor(path: string) {
    const slot = new Slot<"RbHdf5">();
    shim().hdf5Open(path, slot);
    this.#handle = slot.handle;
  }

  shape(name: string): number[] {
    const dimensions = new Int32Array(1), sizes = new Float64Array(32);
    shim().hdf5Shape(this.#handle, name, dimensions, sizes);
    return [...sizes.subarray(0, dimensions[0])];
  }

  /** The numbers from `start` up to `end`, counted through the rows of a dataset of any shape. */
  read(name: string, start: number, end: number): Float64Array {
    if (end === start) return new Float64Array(0);
    const width = this.shape(name).slice(1).reduce((product, size) => product * size, 1);
    const first = Math.floor(start / width), rows = Math.ceil(end / width) - first;
    const data = new Float64Array(rows * width);
    shim().hdf5Read(this.#handle, name, first, rows, data);
    return data.subarray(start - first * width, end - first * width);
  }

  [Symbol.dispose](): void {
    shim().hdf5Close(this.#handle);
  }
}
