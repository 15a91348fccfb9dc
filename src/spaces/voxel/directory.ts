/** A meeting place for ranks that know the same keys. No rank holds more than its share of them. */
import { splitCurve } from "../../mesh/curve.ts";
import type { Comm } from "../../native/comm.ts";
import type { NumberArray } from "../../native/crossing.ts";
import { release } from "../../native/memory.ts";
import { lastAtMost, pickRows, Route } from "../../native/route.ts";

/** The keys in ascending order, each once. */
export function distinct(keys: Float64Array): Float64Array {
  const sorted = keys.toSorted();
  let end = 0;
  for (let k = 0; k < sorted.length; k++) {
    if (end === 0 || sorted[k] !== sorted[end - 1]) sorted[end++] = sorted[k];
  }
  return sorted.subarray(0, end);
}

/** Each method takes or gives a value for each of this rank's keys. All are collective. */
export class Directory implements Disposable {
  /** The distinct keys over all ranks. */
  readonly total: number;
  readonly #route: Route;
  /** For each key that has arrived, its position among the distinct ones that this rank keeps. */
  readonly #slots: Int32Array;
  readonly #first: number;
  readonly #kept: number;

  /** Keys are whole numbers below 2⁵³. */
  constructor(comm: Comm, keys: Float64Array) {
    const keepers = splitCurve(comm, keys, comm.size, 53);
    this.#route = new Route(comm, keepers);
    const arrived = this.#route.send(keys), kept = distinct(arrived);
    const slots = this.#slots = new Int32Array(arrived.length);
    for (let k = 0, slot = -1; k < arrived.length; slots[k++] = slot) {
      slot = kept[slot + 1] === arrived[k] ? slot + 1 : lastAtMost(kept, arrived[k]);
    }
    const offsets = comm.offsets(kept.length);
    [this.#first, this.#kept, this.total] = [offsets[comm.rank], kept.length, offsets[comm.size]];
    release(keepers, arrived, kept);
  }

  /** Each key's position among all, in ascending order. */
  numbers(): Int32Array {
    return this.#answer(this.#slots.map((slot) => this.#first + slot));
  }

  /** The least of the values that are given for each key, on any rank. */
  least(values: Float64Array): Float64Array {
    const slots = this.#slots, arrived = this.#route.send(values);
    const least = new Float64Array(this.#kept).fill(Infinity);
    for (let k = 0; k < slots.length; k++) least[slots[k]] = Math.min(least[slots[k]], arrived[k]);
    const answers = pickRows(least, slots);
    release(arrived, least);
    return this.#answer(answers);
  }

  [Symbol.dispose](): void {
    release(this.#slots);
    this.#route.free();
  }

  #answer<Values extends NumberArray>(answers: Values): Values {
    const replies = this.#route.reply(answers);
    release(answers);
    return replies;
  }
}
