/** Which rank owns which stretch of the curve. */
import type { Comm } from "../../native/comm.ts";
import { lastAtMost } from "../../native/route.ts";

export class Partition {
  /** Stretch k begins at the key `starts[k]`, and is on `ranks[k]`. */
  constructor(private readonly starts: Float64Array, private readonly ranks: Int32Array) {}

  /** One stretch for each rank in turn, from its `first` key if it has any. Collective. */
  static inOrder(comm: Comm, first: number | undefined): Partition {
    const starts = new Float64Array(comm.size).fill(Infinity);
    starts[comm.rank] = first ?? Infinity;
    comm.reduce("min", starts);
    const ranks = Int32Array.from(starts.keys()).filter((rank) => starts[rank] < Infinity);
    return new Partition(starts.filter(Number.isFinite), ranks);
  }

  rankAt(key: number): number {
    return this.ranks[lastAtMost(this.starts, key)];
  }

  /** Adds to `found` the ranks that own a part of the `span` keys from `key`. */
  addRanks(key: number, span: number, found: Set<number>): Set<number> {
    const { starts, ranks } = this;
    for (let k = lastAtMost(starts, key); starts[k] < key + span; k++) found.add(ranks[k]);
    return found;
  }
}

/** Ranks for items in order, of which this rank has a run, for equal sums of weights. Collective. */
export function splitByWeight(comm: Comm, weights: number[]): Int32Array {
  const offsets = comm.offsets(weights.reduce((sum, weight) => sum + weight, 0));
  let before = offsets[comm.rank];
  return Int32Array.from(weights, (weight) => {
    before += weight;
    return Math.floor((before - weight / 2) * comm.size / offsets[comm.size]);
  });
}

/**
 * A knapsack: the heaviest item that is left goes to the lightest rank. Items of one weight can
 * change places freely, so each rank takes its share of them in a run, which keeps neighbours.
 */
export function pack(weights: ArrayLike<number>, size: number): Int32Array {
  const ranks = new Int32Array(weights.length), loads = new Array(size).fill(0);
  const classes = Map.groupBy(ranks.keys(), (item) => weights[item]);
  for (const [weight, items] of [...classes].sort(([a], [b]) => b - a)) {
    const chosen = Int32Array.from(items, () => {
      const lightest = loads.indexOf(Math.min(...loads));
      loads[lightest] += weight;
      return lightest;
    });
    chosen.sort().forEach((rank, k) => ranks[items[k]] = rank);
  }
  return ranks;
}
