import { InputError, messageOf, type Place, RunError } from "../input/error.ts";
import { RB_MAX, RB_MIN, RB_SUM, type RbComm } from "./bindings/shim.ts";
import { type NumberArray, Slot } from "./crossing.ts";
import { like } from "./memory.ts";
import { shim } from "./runtime.ts";

const REDUCTIONS = { sum: RB_SUM, min: RB_MIN, max: RB_MAX };

/** A group of MPI ranks. Every method is collective. */
export class Comm {
  static #world?: Comm;
  static #self?: Comm;
  readonly handle: RbComm;
  readonly rank: number;
  readonly size: number;

  private constructor(alone: boolean) {
    const slot = new Slot<"RbComm">(), rank = new Int32Array(1), size = new Int32Array(1);
    shim().commGet(Number(alone), slot, rank, size);
    [this.handle, this.rank, this.size] = [slot.handle, rank[0], size[0]];
  }

  /** All ranks of the job. */
  static world(): Comm {
    return Comm.#world ??= new Comm(false);
  }

  /** This rank alone. */
  static self(): Comm {
    return Comm.#self ??= new Comm(true);
  }

  /** Combines `values` entry by entry, in place. */
  reduce(how: keyof typeof REDUCTIONS, values: Float64Array): Float64Array {
    shim().commReduce(this.handle, REDUCTIONS[how], values.length, values);
    return values;
  }

  sum(value: number): number {
    return this.reduce("sum", Float64Array.of(value))[0];
  }

  min(value: number): number {
    return this.reduce("min", Float64Array.of(value))[0];
  }

  max(value: number): number {
    return this.reduce("max", Float64Array.of(value))[0];
  }

  /** Where each rank's `count` items begin when laid end to end; the last entry is the total. */
  offsets(count: number): Float64Array {
    const offsets = new Float64Array(this.size + 1).fill(count, this.rank + 1);
    return this.reduce("sum", offsets);
  }

  /** The JSON value that rank `root` passes. */
  broadcast<Value>(value: Value | undefined, root = 0): Value {
    if (this.size === 1) return value as Value;
    const own = new TextEncoder().encode(this.rank === root ? JSON.stringify([value]) : "");
    const length = this.sum(own.length);
    const bytes = this.rank === root ? own : new Uint8Array(length);
    shim().commBroadcast(this.handle, root, length, bytes);
    return JSON.parse(new TextDecoder().decode(bytes))[0] ?? undefined;
  }

  /** The JSON value of the rank with the least finite `score`, or undefined if none has one. */
  best<Value>(score: number, value: Value | undefined): Value | undefined {
    const least = this.min(score);
    if (least === Infinity) return undefined;
    return this.broadcast(value, this.min(score === least ? this.rank : this.size));
  }

  /** Sends `sent[r]` items of `width` numbers to each rank r, and takes `received[r]` from it. */
  exchange<Array extends NumberArray>(
    items: Array,
    width: number,
    sent: Int32Array,
    received: Int32Array,
  ): Array {
    const arrived = like(items, width * received.reduce((sum, count) => sum + count, 0));
    shim().commExchange(
      this.handle,
      width * items.BYTES_PER_ELEMENT,
      sent,
      items,
      received,
      arrived,
    );
    return arrived;
  }

  /** Runs `work`, which must not communicate. If it throws on any rank, all throw that error. */
  agree<Result>(work: () => Result): Result {
    if (this.size === 1) return work();
    let result: Result | undefined, failure: { problem: string; place?: Place } | undefined;
    try {
      result = work();
    } catch (error) {
      failure = error instanceof InputError
        ? { problem: error.problem, place: error.place }
        : { problem: messageOf(error) };
    }
    const first = this.best(failure ? this.rank : Infinity, failure);
    if (!first) return result as Result;
    throw first.place ? new InputError(first.problem, first.place) : new RunError(first.problem);
  }

  /** Runs `work` on rank 0 only, and gives every rank its JSON result or its error. */
  onRoot<Result>(work: () => Result): Result {
    return this.broadcast(this.agree(() => this.rank === 0 ? work() : undefined));
  }

  /** Runs `work` on rank 0 and then on the others, which find in the cache what it built. */
  rootFirst<Result>(work: () => Result): Result {
    const early = this.agree(() => this.rank === 0 ? work() : undefined);
    return this.agree(() => this.rank === 0 ? early as Result : work());
  }
}

/** The ranks and threads that share a computation. */
export interface Team {
  comm: Comm;
  threads: number;
}
