import { RB_FLOAT32, RB_FLOAT64, RB_INT32, type RbHdf5 } from "./bindings/shim.ts";
import type { Comm } from "./comm.ts";
import { type NumberArray, Slot } from "./crossing.ts";
import { shim } from "./runtime.ts";

function typeOf(array: NumberArray): number {
  if (array instanceof Int32Array) return RB_INT32;
  return array instanceof Float32Array ? RB_FLOAT32 : RB_FLOAT64;
}

/** An HDF5 file that all ranks write together. All methods are collective. */
export class Hdf5Writer implements Disposable {
  readonly #handle: RbHdf5;

  constructor(comm: Comm, path: string) {
    const slot = new Slot<"RbHdf5">();
    shim().hdf5Create(comm.handle, path, slot);
    this.#handle = slot.handle;
  }

  /** Adds a table of the same kind of numbers as `sample`. */
  define(name: string, sample: NumberArray, rows: number, width: number): void {
    shim().hdf5Define(this.#handle, name, typeOf(sample), rows, width);
  }

  /** Writes this rank's rows, of which there may be none. */
  write(name: string, firstRow: number, data: NumberArray, width: number): void {
    shim().hdf5Write(this.#handle, name, typeOf(data), firstRow, data.length / width, data);
  }

  flush(): void {
    shim().hdf5Flush(this.#handle);
  }

  [Symbol.dispose](): void {
    shim().hdf5Close(this.#handle);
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
