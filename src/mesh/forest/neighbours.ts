/** The leaves around a rank's own, across patches and ranks. */
import { lastAtMost } from "../../native/route.ts";
import { directionOf, DIRECTIONS } from "./cube.ts";
import type { Forest } from "./forest.ts";
import { finenessOf, keyOf, type Leaf, spanOf } from "./leaf.ts";
import type { Link } from "./links.ts";

/** A leaf that touches another. Without a link they are in one patch. */
export interface Contact {
  leaf: Leaf;
  link?: Link;
}

/** Along its axis k, the contact's block has our node `at` at `shifts[k] + scales[k] · at[axes[k]]`. */
export interface Placement {
  axes: number[];
  scales: number[];
  shifts: number[];
}

const AXES = [0, 1, 2, 3];

/** It holds for the nodes that lie on both. All of its numbers are exact. */
export function placementOf(own: Leaf, { leaf, link }: Contact): Placement {
  const ours = finenessOf(own), theirs = finenessOf(leaf), scales = [], shifts = [];
  const axes = link?.axes ?? AXES;
  for (let k = 0; k < own.origin.length; k++) {
    const scale = (link?.signs[k] ?? 1) * theirs / ours, start = own.origin[axes[k]] * own.cells;
    scales.push(scale);
    shifts.push((link?.shifts[k] ?? 0) * theirs + scale * start - leaf.origin[k] * leaf.cells);
  }
  return { axes, scales, shifts };
}

export class Neighbours {
  readonly #leaves: Leaf[];
  readonly #keys: Float64Array;

  /** Collective. */
  constructor(readonly forest: Forest) {
    const { comm, dimension, leaves, partition } = forest;
    const wanting = (leaf: Leaf): Set<number> => {
      const ranks = new Set<number>(), span = spanOf(dimension, leaf.level);
      for (const direction of DIRECTIONS[dimension].keys()) {
        this.#beside(leaf, direction, (key) => partition.addRanks(key, span, ranks));
      }
      ranks.delete(comm.rank);
      return ranks;
    };
    this.#leaves = comm.size === 1
      ? leaves
      : leaves.concat(forest.share(wanting).leaves).sort((a, b) => a.key - b.key);
    this.#keys = Float64Array.from(this.#leaves, ({ key }) => key);
  }

  /** The leaves in a direction that are at least as large. Several patches may meet there. */
  larger(leaf: Leaf, direction: number): Contact[] {
    const found: Contact[] = [], { dimension } = this.forest;
    this.#beside(leaf, direction, (key, link) => {
      const other = this.#leaves[lastAtMost(this.#keys, key)];
      if (!other || other.level > leaf.level) return;
      if (key < other.key + spanOf(dimension, other.level)) found.push({ leaf: other, link });
    });
    return found;
  }

  /** The leaves that touch a face and are no larger. */
  smaller(leaf: Leaf, direction: number): Contact[] {
    const { dimension } = this.forest, { normal, steps } = DIRECTIONS[dimension][direction];
    const found: Contact[] = [], keys = this.#keys, span = spanOf(dimension, leaf.level);
    const node = steps.map((step) => step > 0 ? leaf.cells : 0);
    this.#beside(leaf, direction, (key, link) => {
      const across = link ? link.signs.indexOf(0) : normal;
      for (let k = lastAtMost(keys, key - 1) + 1; keys[k] < key + span; k++) {
        const contact = { leaf: this.#leaves[k], link }, { cells, level } = contact.leaf;
        const { axes, scales, shifts } = placementOf(leaf, contact);
        const place = shifts[across] + scales[across] * node[axes[across]];
        if (level >= leaf.level && (place === 0 || place === cells)) found.push(contact);
      }
    });
    return found;
  }

  /** Visits the cubes of the leaf's own size that lie in a direction from it. */
  #beside(leaf: Leaf, direction: number, visit: (key: number, link?: Link) => void): void {
    const { dimension } = this.forest, { steps, within } = DIRECTIONS[dimension][direction];
    if (within.length === 0) return;
    const { level, origin, patch } = leaf, last = (1 << level) - 1;
    const moved = origin.map((x, axis) => x + steps[axis]);
    if (moved.every((x) => x >= 0 && x <= last)) return visit(keyOf(patch, level, moved));
    const leaving = directionOf(moved.map((x) => x >> level));
    for (const link of this.forest.patchOf(leaf).links[leaving]) {
      const there = link.signs.map((sign, k) => link.shifts[k] * last + sign * moved[link.axes[k]]);
      visit(keyOf(link.patch, level, there), link);
    }
  }
}
