/**
 * A box of nodes, cut along y and z so that each rank owns a bundle of whole lines along x. A voxel
 * is stored at its lowest node.
 */
import { RB_PAD } from "../../native/bindings/voxels.ts";
import { lastAtMost } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { addressOf, type Crew, Links } from "./links.ts";
import { loops, NO_MASK } from "./loops.ts";

/** Where the ranks' shares begin along y and along z, with the number of nodes last. */
type Cuts = [number[], number[]];

export type Visitor = (index: number, i: number, j: number, k: number) => void;

/** The even cuts that leave the least surface between the ranks. */
function evenCuts([, ny, nz]: Vector, ranks: number): Cuts {
  const surface = (parts: number): number => (parts - 1) * nz + (ranks / parts - 1) * ny;
  let best = 1;
  for (let parts = 2; parts <= ranks; parts++) {
    if (ranks % parts === 0 && surface(parts) < surface(best)) best = parts;
  }
  const cut = (nodes: number, parts: number): number[] =>
    Array.from({ length: parts + 1 }, (_, part) => Math.floor(nodes * part / parts));
  return [cut(ny, best), cut(nz, ranks / best)];
}

export class Grid {
  /** The owned nodes, from `low` up to but without `high`. */
  readonly low: Vector;
  readonly high: Vector;
  /** The length of a vector, and the distance in it between neighbours along y and along z. */
  readonly size: number;
  readonly row: number;
  readonly plane: number;
  /** As `ffi/include/voxels.h` has it. */
  readonly shape: Int32Array;
  /** By their depth less one. */
  readonly #ghosts: Links[] = [];
  #coarser?: Grid;

  /** `counts` are of nodes. */
  constructor(
    readonly crew: Crew,
    readonly counts: Vector,
    private readonly cuts = evenCuts(counts, crew.comm.size),
  ) {
    const [ys, zs] = cuts, { rank } = crew.comm;
    const y = rank % (ys.length - 1), z = Math.floor(rank / (ys.length - 1));
    [this.low, this.high] = [[0, ys[y], zs[z]], [counts[0], ys[y + 1], zs[z + 1]]];
    const padded = this.high.map((end, axis) => end - this.low[axis] + 2 * RB_PAD);
    this.row = padded[0];
    this.plane = this.row * padded[1];
    this.size = this.plane * padded[2];
    this.shape = Int32Array.of(...padded, ys[y], zs[z]);
  }

  /** The grid of every second node, whose owners stay the same. It may end one node beyond. */
  get coarser(): Grid {
    const counts = this.counts.map((count) => (count >> 1) + 1) as Vector;
    const halved = (cuts: number[], side: number): number[] =>
      cuts.map((cut) => Math.ceil(cut / 2)).with(-1, counts[side + 1]);
    return this.#coarser ??= new Grid(this.crew, counts, this.cuts.map(halved) as Cuts);
  }

  vector(): Float64Array {
    return new Float64Array(this.size);
  }

  /** Of a node that is owned, or at most `RB_PAD` away. */
  index(i: number, j: number, k: number): number {
    return i + RB_PAD + this.row * (j - this.low[1] + RB_PAD) +
      this.plane * (k - this.low[2] + RB_PAD);
  }

  position(index: number): Vector {
    return [
      index % this.row - RB_PAD,
      Math.floor(index % this.plane / this.row) - RB_PAD + this.low[1],
      Math.floor(index / this.plane) - RB_PAD + this.low[2],
    ];
  }

  /** A node's number in the whole box, with x fastest. */
  number(i: number, j: number, k: number): number {
    return i + this.counts[0] * (j + this.counts[1] * k);
  }

  owns(j: number, k: number): boolean {
    return j >= this.low[1] && j < this.high[1] && k >= this.low[2] && k < this.high[2];
  }

  /** Where a node's owner keeps it. */
  address(i: number, j: number, k: number): number {
    if (this.owns(j, k)) return addressOf(this.crew.comm.rank, this.index(i, j, k));
    const [ys, zs] = this.cuts, y = lastAtMost(ys, j), z = lastAtMost(zs, k);
    const line = j - ys[y] + RB_PAD + (ys[y + 1] - ys[y] + 2 * RB_PAD) * (k - zs[z] + RB_PAD);
    return addressOf(y + (ys.length - 1) * z, i + RB_PAD + this.row * line);
  }

  /** How far each corner of a voxel is stored from its lowest. Bit k is a step along axis k. */
  get corners(): number[] {
    return Array.from(
      { length: 8 },
      (_, bits) => (bits & 1) + this.row * (bits >> 1 & 1) + this.plane * (bits >> 2),
    );
  }

  /** Visits the owned nodes, or those of them from `from` up to but without `to`. */
  forEach(visit: Visitor, from: number[] = this.low, to: number[] = this.high): void {
    const [x0, y0, z0] = this.low.map((first, axis) => Math.max(first, from[axis]));
    const [x1, y1, z1] = this.high.map((end, axis) => Math.min(end, to[axis]));
    for (let k = z0; k < z1; k++) {
      for (let j = y0; j < y1; j++) {
        for (let i = x0, index = this.index(i, j, k); i < x1; i++) visit(index++, i, j, k);
      }
    }
  }

  /** Visits the first node of each line that is owned or at most `depth` away. */
  forEachLine(depth: number, visit: (first: number, j: number, k: number) => void): void {
    const { low, high, counts } = this;
    for (let k = Math.max(0, low[2] - depth); k < Math.min(counts[2], high[2] + depth); k++) {
      for (let j = Math.max(0, low[1] - depth); j < Math.min(counts[1], high[1] + depth); j++) {
        visit(this.index(0, j, k), j, k);
      }
    }
  }

  /** For those lines, the stretch from the first value that is not zero to the last. */
  spans(values: ArrayLike<number>, depth = 0): Int32Array {
    const spans: number[] = [];
    this.forEachLine(depth, (first) => {
      let end = first + this.counts[0];
      while (first < end && values[first] === 0) first++;
      while (first < end && values[end - 1] === 0) end--;
      if (first < end) spans.push(first, end);
    });
    return Int32Array.from(spans);
  }

  /** What fills the ghosts up to `depth` away. Collective. */
  ghosts(depth = 1): Links {
    if (this.#ghosts[depth - 1]) return this.#ghosts[depth - 1];
    const from: number[] = [], to: number[] = [];
    this.forEachLine(depth, (first, j, k) => {
      if (this.owns(j, k)) return;
      const source = this.address(0, j, k), target = addressOf(this.crew.comm.rank, first);
      for (let i = 0; i < this.counts[0]; i++) {
        from.push(source + i);
        to.push(target + i);
      }
    });
    return this.#ghosts[depth - 1] = new Links(this.crew, { from, to });
  }

  /** Fills the nearest ghosts of a vector. Collective. */
  share(vector: Float64Array): Float64Array {
    return this.ghosts().copy(vector, vector);
  }

  /** Fills all ghosts of each of the vectors that lie end to end in `table`. Collective. */
  shareAll(table: Float64Array): Float64Array {
    for (let first = 0; first < table.length; first += this.size) {
      const vector = table.subarray(first, first + this.size);
      this.ghosts(RB_PAD).copy(vector, vector);
    }
    return table;
  }

  /** coarse = Iᵀ fine, where I is trilinear. It fills the ghosts of `fine`. Collective. */
  restrict(fine: Float64Array, coarse: Float64Array): Float64Array {
    const { shape, coarser, crew: { threads } } = this;
    loops().gridRestrict(shape, this.share(fine), coarser.shape, coarse, threads);
    return coarse;
  }

  /** fine += mask · I coarse, which needs the ghosts of `coarse` and fills its own. Collective. */
  prolong(coarse: Float64Array, fine: Float64Array, mask: Float32Array = NO_MASK): Float64Array {
    loops().gridProlong(this.shape, fine, mask, this.coarser.shape, coarse, this.crew.threads);
    return this.share(fine);
  }

  /** The values at the nodes of the coarser grid, as a new vector with ghosts. Collective. */
  inject(fine: Float64Array): Float64Array {
    const { coarser } = this, coarse = coarser.vector();
    coarser.forEach((index, i, j, k) => coarse[index] = fine[this.index(2 * i, 2 * j, 2 * k)]);
    return coarser.shareAll(coarse);
  }
}

/** Visits the nodes of a grid `ratio` times coarser that a node is interpolated from. */
export function forEachParent(
  [i, j, k]: number[],
  ratio: number,
  visit: (i: number, j: number, k: number, weight: number) => void,
): void {
  const x = Math.floor(i / ratio), y = Math.floor(j / ratio), z = Math.floor(k / ratio);
  const u = i / ratio - x, v = j / ratio - y, w = k / ratio - z;
  for (let bits = 0; bits < 8; bits++) {
    const weight = (bits & 1 ? u : 1 - u) * (bits & 2 ? v : 1 - v) * (bits & 4 ? w : 1 - w);
    if (weight > 0) visit(x + (bits & 1), y + (bits >> 1 & 1), z + (bits >> 2), weight);
  }
}
