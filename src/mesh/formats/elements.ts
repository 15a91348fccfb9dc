/** What the readers build their elements with. */
import type { InputError } from "../../input/error.ts";
import { lastAtMost } from "../../native/route.ts";
import { type FileContents, KINDS } from "../file.ts";

/** Something that knows where in a file the reading is. */
export interface Reporter {
  error(problem: string): InputError;
}

const CORNERS = Uint8Array.from(KINDS, ({ corners }) => corners);

/** Elements, added one at a time. */
export class ElementList {
  /** Put an element's nodes here, and then `add` it. */
  readonly next = new Int32Array(8);
  count = 0;
  #kinds: Uint8Array;
  #labels: Int32Array;
  #corners: Int32Array;
  #end = 0;

  constructor(expected: number) {
    this.#kinds = new Uint8Array(expected + 1);
    this.#labels = new Int32Array(expected + 1);
    this.#corners = new Int32Array(4 * expected + 8);
  }

  /** `label` is any number that the reader wants kept. `order` lists the entries of `next`. */
  add(kind: number, label: number, order?: readonly number[]): void {
    if (this.count === this.#kinds.length) {
      this.#kinds = new Uint8Array(doubled(this.#kinds));
      this.#labels = new Int32Array(doubled(this.#labels));
    }
    if (this.#end + 8 > this.#corners.length) {
      this.#corners = new Int32Array(doubled(this.#corners));
    }
    const { next } = this, corners = this.#corners, count = CORNERS[kind], end = this.#end;
    for (let k = 0; k < count; k++) corners[end + k] = next[order ? order[k] : k];
    this.#end += count;
    this.#kinds[this.count] = kind;
    this.#labels[this.count++] = label;
  }

  get labels(): Int32Array {
    return this.#labels.subarray(0, this.count);
  }

  get elements(): Pick<FileContents, "kinds" | "corners"> {
    return {
      kinds: this.#kinds.subarray(0, this.count),
      corners: this.#corners.subarray(0, this.#end),
    };
  }
}

function doubled({ buffer }: ArrayBufferView): ArrayBuffer {
  return (buffer as ArrayBuffer).transfer(2 * buffer.byteLength);
}

/** Returns `node` if it is one of `nodes` that count from 0. */
export function checkedNode(node: number, nodes: number, at: Reporter): number {
  if (node >= 0 && node < nodes && Number.isInteger(node)) return node;
  throw at.error(`there is no node ${node}: they are numbered 0 to ${nodes - 1}.`);
}

/** Finds rows by the numbers that a file gives them, which may have gaps and any order. */
export class Numbering {
  readonly #first: number;
  readonly #count: number;
  /** Absent if the numbers run on without a gap. */
  readonly #sorted?: Float64Array;
  /** The row of each number in ascending order. Absent if they also come in that order. */
  readonly #rows?: Int32Array;

  constructor(ids: Float64Array, private readonly item: string, at: Reporter) {
    const inOrder = ids.every((id, row) => id === ids[0] + row);
    const sorted = inOrder ? ids : ids.toSorted();
    [this.#first, this.#count] = [sorted[0] ?? 0, ids.length];
    if (inOrder) return;
    const twice = sorted.find((id, k) => k > 0 && id === sorted[k - 1]);
    if (twice !== undefined) throw at.error(`two ${item}s have the number ${twice}.`);
    if (sorted.some((id, k) => id !== sorted[0] + k)) this.#sorted = sorted;
    this.#rows = new Int32Array(ids.length);
    for (let row = 0; row < ids.length; row++) this.#rows[this.#rankOf(ids[row])] = row;
  }

  /** The row with this number, or -1. */
  find(id: number): number {
    const rank = this.#rankOf(id);
    return rank >= 0 && this.#rows ? this.#rows[rank] : rank;
  }

  rowOf(id: number, at: Reporter): number {
    const row = this.find(id);
    if (row >= 0) return row;
    const last = this.#sorted?.at(-1) ?? this.#first + this.#count - 1;
    throw at.error(`there is no ${this.item} ${id}: they are numbered ${this.#first} to ${last}.`);
  }

  #rankOf(id: number): number {
    const sorted = this.#sorted, rank = sorted ? lastAtMost(sorted, id) : id - this.#first;
    if (sorted) return sorted[rank] === id ? rank : -1;
    return rank >= 0 && rank < this.#count && Number.isInteger(rank) ? rank : -1;
  }
}

/** `count` columns from `first`, padded with zeros to `padded`, of a table with rows of `width`. */
export function columnsOf(
  table: Float64Array,
  width: number,
  first: number,
  count: number,
  padded = count,
): Float64Array {
  if (count === width && padded === width) return table;
  const rows = table.length / width, picked = new Float64Array(rows * padded);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < count; k++) picked[row * padded + k] = table[row * width + first + k];
  }
  return picked;
}
