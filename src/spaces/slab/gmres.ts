/** Restarted GMRES without a matrix, preconditioned on the right. */
import type { Team } from "../../native/comm.ts";
import { kernels } from "../../native/kernels.ts";
import { release } from "../../native/memory.ts";
import { loops as basisLoops } from "../composite/loops.ts";

const RESTART = 30;
/** A cycle that leaves this share of the residual is the last. */
const STALLED = 0.9;

/** Stores in `out` what it makes of `x`. Collective. */
export type LinearMap = (x: Float64Array, out: Float64Array) => void;

/** Collective. */
export function lengthOf({ comm, threads }: Team, x: Float64Array): number {
  const square = new Float64Array(1);
  basisLoops().basisDots(x.length, 1, x, x, square, threads);
  return Math.sqrt(comm.sum(square[0]));
}

export class Gmres {
  /** Only the vectors that come to be used take memory. */
  readonly #basis: Float64Array;
  readonly #work: Float64Array[];

  constructor(
    private readonly team: Team,
    private readonly size: number,
    private readonly apply: LinearMap,
    private readonly precondition: LinearMap,
  ) {
    this.#basis = new Float64Array((RESTART + 1) * size);
    this.#work = [new Float64Array(size), new Float64Array(size)];
  }

  /**
   * Solves A x = b from zero, until the residual is within `goal` or stalls, or `most` iterations
   * are taken. Returns their number and the residual's length. Collective.
   */
  solve(b: Float64Array, x: Float64Array, goal: number, most: number): [number, number] {
    const residual = this.#vector(0);
    residual.set(b);
    x.fill(0);
    for (let taken = 0, before = Infinity;;) {
      const [count, left] = this.#cycle(x, goal, Math.min(RESTART, most - taken));
      taken += count;
      if (!(left > goal && left < STALLED * before) || taken === most) return [taken, left];
      before = left;
      this.apply(x, residual);
      this.#add(residual, -1, 1, b);
    }
  }

  /** As `release`. It is of no use afterwards. */
  free(): void {
    release(this.#basis, ...this.#work);
  }

  #cycle(x: Float64Array, goal: number, most: number): [number, number] {
    const { size, team } = this, { basisAdd, basisDots } = basisLoops(), [z, sum] = this.#work;
    const columns: Float64Array[] = [], rotations: [cos: number, sin: number][] = [];
    let length = lengthOf(team, this.#vector(0));
    const right = [length];
    while (columns.length < most && Math.abs(right.at(-1)!) > goal) {
      const k = columns.length, last = this.#vector(k), next = this.#vector(k + 1);
      this.#add(last, 1 / length, 0, last);
      this.precondition(last, z);
      this.apply(z, next);
      const column = new Float64Array(k + 1);
      basisDots(size, k + 1, this.#basis, next, column, team.threads);
      team.comm.reduce("sum", column);
      basisAdd(size, k + 1, this.#basis, column.map((dot) => -dot), next, team.threads);
      length = lengthOf(team, next);
      rotations.forEach(([cos, sin], j) => {
        const [upper, lower] = [column[j], column[j + 1]];
        [column[j], column[j + 1]] = [cos * upper + sin * lower, cos * lower - sin * upper];
      });
      const diagonal = Math.hypot(column[k], length), cos = column[k] / diagonal;
      rotations.push([cos, length / diagonal]);
      column[k] = diagonal;
      columns.push(column);
      right.push(-length / diagonal * right[k]);
      right[k] *= cos;
    }
    const count = columns.length, factors = Float64Array.from(right.slice(0, count));
    for (let k = count - 1; k >= 0; k--) {
      factors[k] /= columns[k][k];
      for (let j = 0; j < k; j++) factors[j] -= columns[k][j] * factors[k];
    }
    basisAdd(size, count, this.#basis, factors, sum.fill(0), team.threads);
    this.precondition(sum, z);
    this.#add(x, 1, 1, z);
    return [count, Math.abs(right[count])];
  }

  #vector(k: number): Float64Array {
    return this.#basis.subarray(k * this.size, (k + 1) * this.size);
  }

  /** out = keep · out + scale · x. */
  #add(out: Float64Array, keep: number, scale: number, x: Float64Array): void {
    kernels().vectorCombine(this.size, out, keep, out, scale, x, this.team.threads);
  }
}
