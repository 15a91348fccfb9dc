/**
 * A preconditioner for a mortar space: a few steps of conjugate gradients on each patch's diagonal
 * block of QᵀAQ. That block reaches into the slave faces of the neighbours, and is poor without them.
 */
import { DIRECTIONS } from "../../mesh/forest/cube.ts";
import { lastAtMost, Route } from "../../native/route.ts";
import { blockOf } from "./block.ts";
import { loops } from "./loops.ts";
import { RowList, type Rows } from "./rows.ts";
import { coefficientAt, type Stencils } from "./stencils.ts";

const STEPS = 4;
/** Of the messages to masters: an unknown of the master, two slave nodes, and a value. */
const ENTRY = 4, OF_Q = -1;

/** A neighbour's slave node: its row of Q over our nodes, and of A over the others of its face. */
interface Slave {
  slot: number;
  q: number[];
  a: number[];
}

/** Calls `visit` for each tied node of this rank. */
function forEachSlave(
  { space: { q, homes, frees, firsts } }: Stencils,
  leaf: number,
  visit: (node: number, start: number, end: number) => void,
): void {
  for (let node = firsts[leaf], free = frees[leaf]; node < firsts[leaf + 1]; node++) {
    if (homes[free] === node) free++;
    else visit(node, q.starts[node], q.starts[node + 1]);
  }
}

/** For each leaf, the slave nodes whose master it is, by their numbers over all ranks. Collective. */
function slavesOf(system: Stencils): Map<number, Slave>[] {
  const { forest, frees, halo, homes, q } = system.space, { comm, dimension, leaves } = forest;
  const base = comm.offsets(forest.nodes)[comm.rank], ranks: number[] = [], entries: number[] = [];
  const send = (column: number, node: number, other: number, value: number): void => {
    const ghost = column - halo.owned;
    ranks.push(ghost < 0 ? comm.rank : halo.sources.ranks[ghost]);
    entries.push(ghost < 0 ? column : halo.sources.indices[ghost], base + node, other, value);
  };
  leaves.forEach(({ cells, first }, leaf) => {
    const { directions } = blockOf(dimension, cells), stencil = system.tables[leaf].values;
    const offsets = DIRECTIONS[dimension].map(({ steps }) =>
      steps.reduceRight((offset, step) => offset * (cells + 1) + step, 0)
    );
    forEachSlave(system, leaf, (node, start, end) => {
      let master = -1;
      for (let k = start; k < end; k++) {
        const column = q.columns[k];
        if (column < frees[leaf] || column >= frees[leaf + 1]) {
          send(master = column, node, OF_Q, q.weights[k]);
        }
      }
      const own = node - first;
      offsets.forEach((offset, direction) => {
        const value = stencil[coefficientAt(dimension, own, direction)];
        if (value === 0 || directions[own + offset] !== directions[own]) return;
        send(master, node, base + node + offset, value);
      });
    });
  });
  const arrived = new Route(comm, Int32Array.from(ranks)).send(Float64Array.from(entries), ENTRY);
  const all = leaves.map(() => new Map<number, Slave>());
  for (let at = 0; at < arrived.length; at += ENTRY) {
    const unknown = arrived[at], node = arrived[at + 1], leaf = lastAtMost(frees, unknown);
    const slaves = all[leaf], { first, cells } = leaves[leaf];
    if (!slaves.has(node)) {
      slaves.set(node, { slot: (cells + 1) ** dimension + slaves.size, q: [], a: [] });
    }
    if (arrived[at + 2] === OF_Q) slaves.get(node)!.q.push(homes[unknown] - first, arrived[at + 3]);
    else slaves.get(node)!.a.push(arrived[at + 2], arrived[at + 3]);
  }
  return all;
}

export class Relaxation {
  /** For each owned unknown, about the inverse of its diagonal entry. */
  readonly scales: Float64Array;
  readonly #ties: Int32Array;
  readonly #slots: Int32Array;
  readonly #near: Rows;
  readonly #far: Rows;

  /** Collective. */
  constructor(private readonly system: Stencils) {
    const { space, tables } = system, { forest: { dimension, leaves }, frees, homes, q } = space;
    const near = new RowList(), far = new RowList(), slots: number[] = [], ties = [0];
    const endTie = (slot: number): void => {
      slots.push(slot);
      near.endRow();
      far.endRow();
    };
    slavesOf(system).forEach((slaves, leaf) => {
      const { first } = leaves[leaf];
      forEachSlave(system, leaf, (node, start, end) => {
        for (let k = start; k < end; k++) {
          const column = q.columns[k];
          if (column >= frees[leaf] && column < frees[leaf + 1]) {
            near.add(homes[column] - first, q.weights[k]);
          }
        }
        endTie(node - first);
      });
      for (const { slot, q, a } of slaves.values()) {
        for (let k = 0; k < q.length; k += 2) near.add(q[k], q[k + 1]);
        for (let k = 0; k < a.length; k += 2) far.add(slaves.get(a[k])!.slot, a[k + 1]);
        endTie(slot);
      }
      ties.push(slots.length);
    });
    [this.#ties, this.#slots] = [Int32Array.from(ties), Int32Array.from(slots)];
    [this.#near, this.#far] = [near.rows(), far.rows()];

    const diagonal = space.blocks(), middle = (3 ** dimension - 1) / 2, sums = space.halo.vector();
    leaves.forEach(({ first }, leaf) => {
      for (let node = first; node < space.firsts[leaf + 1]; node++) {
        diagonal[node] = tables[leaf].values[coefficientAt(dimension, node - first, middle)];
        for (let k = q.starts[node]; k < q.starts[node + 1]; k++) {
          sums[q.columns[k]] += q.weights[k] ** 2 * diagonal[node];
        }
      }
    });
    space.halo.collect(sums);
    this.scales = sums.subarray(0, space.halo.owned).map((sum) => 1 / sum);
  }

  apply(r: Float64Array, z: Float64Array): void {
    const { cells, firsts, forest, frees, homes, team } = this.system.space;
    const near = this.#near, far = this.#far;
    loops().blocksRelax(
      ...[forest.dimension, cells.length, cells, firsts, this.system.addresses] as const,
      ...[frees, homes, this.#ties, this.#slots] as const,
      ...[near.starts, near.columns, near.weights, far.starts, far.columns, far.weights] as const,
      ...[this.scales, STEPS, r, z, team.threads] as const,
    );
  }
}
