/** Numbers stored as bytes. */
import { InputError } from "./error.ts";

/** Signed, unsigned or floating, and the bytes that one takes, as NumPy spells them. */
export type NumberType = `${"i" | "u"}${1 | 2 | 4 | 8}` | "f4" | "f8";

const VIEWS = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  f4: Float32Array,
  f8: Float64Array,
};

export function isNumberType(name: string): name is NumberType {
  return /^([iu][1248]|f[48])$/.test(name);
}

export function sizeOf(type: NumberType): number {
  return Number(type[1]);
}

function reverseEach(bytes: Uint8Array, size: number): void {
  for (let start = 0; start < bytes.length; start += size) {
    for (let i = start, j = start + size - 1; i < j; i++, j--) {
      const byte = bytes[i];
      bytes[i] = bytes[j];
      bytes[j] = byte;
    }
  }
}

/** The numbers in `bytes`, which need not be aligned. This machine is little-endian. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, little: boolean): Float64Array {
  const copy = new Uint8Array(bytes), { buffer } = copy;
  if (!little) reverseEach(copy, sizeOf(type));
  if (type === "f8") return new Float64Array(buffer);
  if (type !== "i8" && type !== "u8") {
    const widened = new Float64Array(new VIEWS[type](buffer));
    buffer.transfer(0);
    return widened;
  }
  const values = new Float64Array(buffer), halves = new Int32Array(buffer), signed = type === "i8";
  for (let i = 0; i < values.length; i++) {
    const high = halves[2 * i + 1];
    values[i] = (halves[2 * i] >>> 0) + 2 ** 32 * (signed ? high : high >>> 0);
  }
  return values;
}

/** A place in a file. A `Scanner` is one, so text and bytes can be read by turns. */
export interface Cursor {
  file: string;
  bytes: Uint8Array;
  position: number;
}

/** Reads numbers at a cursor and moves it on, never past the end. */
export class ByteReader {
  readonly #view: DataView;

  constructor(readonly cursor: Cursor, public little = true) {
    const { buffer, byteOffset, length } = cursor.bytes;
    this.#view = new DataView(buffer, byteOffset, length);
  }

  get left(): number {
    return this.cursor.bytes.length - this.cursor.position;
  }

  error(problem: string): InputError {
    const { file, position } = this.cursor;
    return new InputError(`at byte ${position}: ${problem}`, { file });
  }

  /** Returns `count` if the rest of the file can hold so many `items` of at least `bytesEach`. */
  room(count: number, items: string, bytesEach: number): number {
    if (Number.isInteger(count) && count >= 0 && count * bytesEach <= this.left) return count;
    throw this.error(`announces ${count} ${items}, which the rest of the file cannot hold.`);
  }

  /** Passes `size` bytes, and returns where they began. */
  skip(size: number): number {
    if (size > this.left) throw this.error("the file ends too soon.");
    return (this.cursor.position += size) - size;
  }

  int32(): number {
    return this.#view.getInt32(this.skip(4), this.little);
  }

  uint64(): number {
    const { little } = this, at = this.skip(8), view = this.#view;
    const first = view.getUint32(at, little), second = view.getUint32(at + 4, little);
    return little ? first + 2 ** 32 * second : second + 2 ** 32 * first;
  }

  float32(): number {
    return this.#view.getFloat32(this.skip(4), this.little);
  }

  float64(): number {
    return this.#view.getFloat64(this.skip(8), this.little);
  }

  numbers(count: number, items: string, type: NumberType): Float64Array {
    const size = this.room(count, items, sizeOf(type)) * sizeOf(type), start = this.skip(size);
    return decodeNumbers(this.cursor.bytes.subarray(start, start + size), type, this.little);
  }
}

/**
 * The most bytes that one array may unpack to, in a file of `fileBytes`. Even a regular mesh packs
 * by a factor of only about ten; a thousand marks a file that would fill the memory with nothing.
 */
export function mostUnpacked(fileBytes: number): number {
  return Math.max(2 ** 24, 100 * fileBytes);
}
