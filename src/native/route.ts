import type { Comm } from "./comm.ts";
import type { NumberArray } from "./crossing.ts";
import { like, release } from "./memory.ts";

/** Rows are copied as 32-bit words, since a loop that meets several kinds of array runs slowly. */
function wordsOf(array: NumberArray): Int32Array {
  return new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4);
}

/** The rows `picked` of a table whose rows have `width` numbers. */
export function pickRows<Array extends NumberArray>(
  table: Array,
  picked: Int32Array,
  width = 1,
): Array {
  const rows = like(table, picked.length * width), from = wordsOf(table), to = wordsOf(rows);
  const words = width * table.BYTES_PER_ELEMENT / 4;
  for (let i = 0, at = 0; i < picked.length; i++) {
    for (let k = picked[i] * words, end = k + words; k < end; k++) to[at++] = from[k];
  }
  return rows;
}

/** Stores row i of `rows` as row `places[i]` of `table`. */
export function placeRows<Array extends NumberArray>(
  table: Array,
  places: Int32Array,
  rows: Array,
  width = 1,
): Array {
  const from = wordsOf(rows), to = wordsOf(table), words = width * table.BYTES_PER_ELEMENT / 4;
  for (let i = 0, at = 0; i < places.length; i++) {
    for (let k = places[i] * words, end = k + words; k < end; k++) to[k] = from[at++];
  }
  return table;
}

/**
 * A plan for sending item i to rank `destinations[i]`, and for answering. Items arrive in the
 * order of their senders' ranks, and from one sender in the order sent. All of it is collective.
 */
export class Route {
  readonly #order: Int32Array;
  readonly #sent: Int32Array;
  readonly #received: Int32Array;

  constructor(private readonly comm: Comm, destinations: Int32Array) {
    this.#sent = new Int32Array(comm.size);
    for (let i = 0; i < destinations.length; i++) this.#sent[destinations[i]]++;
    const next = new Int32Array(comm.size);
    for (let rank = 1; rank < comm.size; rank++) next[rank] = next[rank - 1] + this.#sent[rank - 1];
    this.#order = new Int32Array(destinations.length);
    for (let i = 0; i < destinations.length; i++) this.#order[next[destinations[i]]++] = i;
    const ones = new Int32Array(comm.size).fill(1);
    this.#received = comm.exchange(this.#sent, 1, ones, ones);
  }

  /** Sends a row for each item, and returns the rows that arrive here. */
  send<Array extends NumberArray>(rows: Array, width = 1): Array {
    const packed = pickRows(rows, this.#order, width);
    if (this.comm.size === 1) return packed;
    const arrived = this.comm.exchange(packed, width, this.#sent, this.#received);
    release(packed);
    return arrived;
  }

  /** Answers each item that arrived with a row, and returns the answers to our own items. */
  reply<Array extends NumberArray>(answers: Array, width = 1): Array {
    const packed = this.comm.exchange(answers, width, this.#received, this.#sent);
    const rows = placeRows(like(answers, packed.length), this.#order, packed, width);
    release(packed);
    return rows;
  }

  /** As `release`. It is of no use afterwards. */
  free(): void {
    release(this.#order);
  }
}

/** The last position in the ascending `sorted` whose entry is at most `value`, or -1. */
export function lastAtMost(sorted: ArrayLike<number>, value: number): number {
  let low = -1, high = sorted.length;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** Where each rank's share begins when `total` items are split evenly; the total comes last. */
export function evenOffsets(total: number, ranks: number): Float64Array {
  return Float64Array.from({ length: ranks + 1 }, (_, rank) => Math.floor(total * rank / ranks));
}

/** Access by global row to tables of which rank r holds the rows from `offsets[r]`. Collective. */
export class RemoteRows {
  readonly #route: Route;
  /** The rows of this rank's own share that some rank names. */
  readonly named: Int32Array;

  constructor(comm: Comm, offsets: Float64Array, rows: Int32Array) {
    const holders = new Int32Array(rows.length);
    for (let i = 0, rank = 0; i < rows.length; holders[i++] = rank) {
      if (rows[i] < offsets[rank] || rows[i] >= offsets[rank + 1]) {
        rank = lastAtMost(offsets, rows[i]);
      }
    }
    this.#route = new Route(comm, holders);
    release(holders);
    this.named = this.#route.send(rows);
    const { named } = this, first = offsets[comm.rank];
    for (let i = 0; first > 0 && i < named.length; i++) named[i] -= first;
  }

  /** The named rows, from whichever rank's `share` holds them. */
  read<Array extends NumberArray>(share: Array, width = 1): Array {
    const answers = pickRows(share, this.named, width), rows = this.#route.reply(answers, width);
    release(answers);
    return rows;
  }

  /** Stores `rows` as the named rows, and returns this rank's `share`. */
  write<Array extends NumberArray>(share: Array, rows: Array, width = 1): Array {
    const arrived = this.#route.send(rows, width);
    placeRows(share, this.named, arrived, width);
    release(arrived);
    return share;
  }

  /** As `release`. It is of no use afterwards. */
  free(): void {
    release(this.named);
    this.#route.free();
  }
}

/** Every rank's `own` numbers, end to end. Collective. */
export function allRows(comm: Comm, own: Float64Array): Float64Array {
  const offsets = comm.offsets(own.length), all = new Float64Array(offsets[comm.size]);
  all.set(own, offsets[comm.rank]);
  return comm.reduce("sum", all);
}
