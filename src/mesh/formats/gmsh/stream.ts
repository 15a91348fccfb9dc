/** The numbers in a Gmsh file, be it text or binary. */
import { ByteReader } from "../../../input/binary.ts";
import type { InputError } from "../../../input/error.ts";
import type { Scanner } from "../../../input/scanner.ts";

export class GmshStream {
  /** 2, 4 or 4.1. */
  readonly version: number;
  /** Absent for text. */
  readonly data?: ByteReader;
  readonly #sizeBytes: number;

  /** Reads the body of `$MeshFormat`. */
  constructor(readonly text: Scanner) {
    text.seekWord();
    const version = text.number("a version"), isBinary = text.integer("0 or 1") === 1;
    this.version = Math.floor(version) === 2 ? 2 : version;
    if (![2, 4, 4.1].includes(this.version)) {
      throw text.error(`has version ${version} of Gmsh's format. Save it as 4.1 or 2.2.`);
    }
    this.#sizeBytes = text.integer("a size");
    text.skipLine();
    if (!isBinary) return;
    this.data = new ByteReader(text);
    const one = this.data.int32();
    if (one !== 1 && one !== 1 << 24) throw this.error("expected a 1 that shows the byte order.");
    this.data.little = one === 1;
  }

  error(problem: string): InputError {
    return (this.data ?? this.text).error(problem);
  }

  int(what: string): number {
    if (this.data) return this.data.int32();
    this.text.seekWord();
    return this.text.integer(what);
  }

  /** What C calls a `size_t`. */
  size(what: string): number {
    if (this.data) return this.#sizeBytes === 4 ? this.data.int32() >>> 0 : this.data.uint64();
    return this.real(what);
  }

  /** The number of a node or element. */
  id(what: string): number {
    return this.version === 4.1 ? this.size(what) : this.int(what);
  }

  real(what: string, finite = true): number {
    if (this.data) return this.data.float64();
    this.text.seekWord();
    return this.text.number(what, finite);
  }

  /** Returns `count` if the rest of the file can hold so many `items` of `numbersEach`. */
  room(count: number, items: string, numbersEach: number): number {
    return this.data?.room(count, items, 4 * numbersEach) ??
      this.text.room(count, items, 2 * numbersEach);
  }

  /** A count of `items`, checked for `room`. */
  count(items: string, numbersEach: number): number {
    return this.room(this.size(`the number of ${items}`), items, numbersEach);
  }

  /** A whole number that is a line of text even in a binary file. */
  textInteger(what: string): number {
    this.text.seekWord();
    const value = this.text.integer(what);
    this.text.endLine();
    this.text.skipLine();
    return value;
  }
}
