/** From the ties between blocks to the matrix Q, which gives all their nodes from the free ones. */
import type { Forest } from "../../mesh/forest/forest.ts";
import { finenessOf, type Leaf } from "../../mesh/forest/leaf.ts";
import type { Neighbours } from "../../mesh/forest/neighbours.ts";
import type { GhostSources } from "../../native/halo.ts";
import { askForLists } from "../../native/lists.ts";
import { lastAtMost } from "../../native/route.ts";
import { blockOf } from "./block.ts";
import { RowList, type Rows } from "./rows.ts";

/** Takes one term of a sum over the nodes of blocks. */
export type Term = (leaf: Leaf, node: number, weight: number) => void;

/** Gives the terms of the value at `at`, a place in a block. */
export type Tie = (at: number[], term: Term) => void;

/**
 * By direction, what ties the nodes inside a leaf's faces, edges and corners; the rest are free.
 * A tie may name tied nodes only in leaves that come earlier by `coarserFirst`.
 */
export type Glue = (leaf: Leaf, neighbours: Neighbours) => (Tie | undefined)[];

export function coarserFirst(a: Leaf, b: Leaf): number {
  return finenessOf(a) - finenessOf(b) || a.key - b.key;
}

/** Sums over nodes, which go by their numbers over all ranks, as rows that change in place. */
class Sums {
  /** Pairs of a column and its weight. A column is a free node, or −1 − n for any node n. */
  readonly #entries: number[] = [];
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  /** `write` calls `add` for each entry. */
  set(row: number, write: () => void): void {
    const start = this.#entries.length;
    write();
    [this.starts[row], this.ends[row]] = [start, this.#entries.length];
  }

  add(column: number, weight: number): void {
    this.#entries.push(column, weight);
  }

  forEach(row: number, visit: (column: number, weight: number) => void): void {
    const entries = this.#entries;
    for (let k = this.starts[row], end = this.ends[row]; k < end; k += 2) {
      visit(entries[k], entries[k + 1]);
    }
  }

  entries(row: number): number[] {
    return this.#entries.slice(this.starts[row], this.ends[row]);
  }
}

/** The free nodes of a forest, and sums over any nodes in terms of them. All of it is collective. */
export class Constraints {
  /** The node that each of this rank's unknowns is, ascending. */
  readonly homes: Int32Array;
  /** Where each rank's unknowns begin. */
  readonly offsets: Float64Array;
  readonly #nodeOffsets: Float64Array;
  /** For each node: its unknown, or −1 − its row among the sums. */
  readonly #roles: Int32Array;
  readonly #sums = new Sums();
  readonly #ghosts = new Map<number, number>();

  constructor(private readonly forest: Forest, neighbours: Neighbours, glue: Glue) {
    const { comm, dimension, leaves, nodes } = forest, roles = this.#roles = new Int32Array(nodes);
    const ties = leaves.map((leaf) => glue(leaf, neighbours)), homes = new Int32Array(nodes);
    let free = 0;
    leaves.forEach(({ cells, first }, k) => {
      const { directions } = blockOf(dimension, cells), own = ties[k];
      for (let node = 0; node < directions.length; node++) {
        if (!own[directions[node]]) homes[roles[first + node] = free++] = first + node;
      }
    });
    this.homes = homes.slice(0, free);
    [this.offsets, this.#nodeOffsets] = [comm.offsets(free), comm.offsets(nodes)];
    for (const k of [...leaves.keys()].sort((a, b) => coarserFirst(leaves[a], leaves[b]))) {
      const { cells, first } = leaves[k], { directions, indices } = blockOf(dimension, cells);
      for (let node = 0; node < directions.length; node++) {
        const tie = ties[k][directions[node]];
        if (tie) roles[first + node] = -1 - this.#addSum(tie, indices[node]);
      }
    }
    this.#substitute(0);
  }

  /** Q. Its columns count this rank's unknowns, and then `ghosts`. */
  matrix(): Rows {
    const list = new RowList(), roles = this.#roles, add = this.#adderTo(list);
    for (let node = 0; node < roles.length; node++) {
      if (roles[node] >= 0) list.add(roles[node], 1);
      else this.#sums.forEach(-1 - roles[node], add);
      list.endRow();
    }
    return list.rows();
  }

  /** Other sums, with the same columns. */
  rowsOf(sums: [tie: Tie, at: number[]][]): Rows {
    const first = this.#sums.starts.length, list = new RowList(), add = this.#adderTo(list);
    for (const [tie, at] of sums) this.#addSum(tie, at);
    this.#substitute(first);
    for (let k = 0; k < sums.length; k++) {
      this.#sums.forEach(first + k, add);
      list.endRow();
    }
    return list.rows();
  }

  /** Those that the rows so far have named. */
  get ghosts(): GhostSources {
    const numbers = [...this.#ghosts.keys()];
    const ranks = Int32Array.from(numbers, (number) => lastAtMost(this.offsets, number));
    return { ranks, indices: ranks.map((rank, k) => numbers[k] - this.offsets[rank]) };
  }

  #adderTo(list: RowList): (column: number, weight: number) => void {
    const first = this.offsets[this.forest.comm.rank], owned = this.homes.length;
    const ghosts = this.#ghosts;
    return (column, weight) => {
      if (column >= first && column < first + owned) return list.add(column - first, weight);
      if (!ghosts.has(column)) ghosts.set(column, owned + ghosts.size);
      list.add(ghosts.get(column)!, weight);
    };
  }

  #addSum(tie: Tie, at: number[]): number {
    const row = this.#sums.starts.length;
    this.#sums.set(row, () => tie(at, this.#term));
    return row;
  }

  readonly #term: Term = ({ rank, first }, node, weight) => {
    const sums = this.#sums;
    if (rank !== this.forest.comm.rank) {
      return sums.add(-1 - (this.#nodeOffsets[rank] + first + node), weight);
    }
    const role = this.#roles[first + node];
    if (role >= 0) sums.add(this.offsets[rank] + role, weight);
    else sums.forEach(-1 - role, (column, own) => sums.add(column, weight * own));
  };

  /** Replaces other ranks' nodes by what those ranks have for them, until only free ones are left. */
  #substitute(firstRow: number): void {
    const { comm } = this.forest, sums = this.#sums, nodeOffsets = this.#nodeOffsets;
    let open = sums.starts.map((_, row) => row).slice(firstRow);
    while (comm.size > 1) {
      const wanted = new Map<number, number>();
      open = open.filter((row) => {
        let waits = false;
        sums.forEach(row, (column) => {
          if (column >= 0) return;
          waits = true;
          if (!wanted.has(column)) wanted.set(column, wanted.size);
        });
        return waits;
      });
      if (comm.max(wanted.size) === 0) return;
      const nodes = Float64Array.from(wanted.keys(), (column) => -1 - column);
      const ranks = Int32Array.from(nodes, (node) => lastAtMost(nodeOffsets, node));
      const answers = askForLists(comm, ranks, nodes, (node) => {
        const role = this.#roles[node - nodeOffsets[comm.rank]];
        return role >= 0 ? [this.offsets[comm.rank] + role, 1] : sums.entries(-1 - role);
      });
      const replace = (column: number, weight: number): void => {
        if (column >= 0) return sums.add(column, weight);
        const answer = answers[wanted.get(column)!];
        for (let k = 0; k < answer.length; k += 2) sums.add(answer[k], weight * answer[k + 1]);
      };
      for (const row of open) sums.set(row, () => sums.forEach(row, replace));
    }
  }
}
