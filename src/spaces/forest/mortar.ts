/**
 * Weak continuity, by dual multipliers (Wohlmuth 2000, SIAM J Numer Anal 38:989). The finer side
 * of a face is its master. Each node i strictly inside the other side has a multiplier ψᵢ, and
 * ∫ [u] ψᵢ = 0 gives its value. Edges and corners stay free in every block.
 *
 * On a curved face ψ is divided by the area element, so all integrals are those of the reference
 * face, and are products of integrals along its axes.
 */
import { DIRECTIONS, forEachIndex } from "../../mesh/forest/cube.ts";
import { finenessOf, type Leaf } from "../../mesh/forest/leaf.ts";
import { type Contact, type Neighbours, placementOf } from "../../mesh/forest/neighbours.ts";
import { interpolate } from "./block.ts";
import { conforming, valueIn } from "./conforming.ts";
import type { Glue, Term, Tie } from "./constraints.ts";

/** Nodes along one axis, each with its weight. */
type Line = [node: number, weight: number][];

/** ψᵢ at `x`, where nodes are 1 apart. It is 1 on an element that ends on the rim. */
export function dual(cells: number, i: number, x: number): number {
  const distance = Math.abs(x - i);
  return distance >= 1 ? 0 : x < 1 || x > cells - 1 ? 1 : 2 - 3 * distance;
}

const GAUSS = [-1, 1].map((sign) => (1 + sign / Math.sqrt(3)) / 2);
const lines = new Map<string, Line[]>();

/** For each slave node i, ∫ψᵢθⱼ / ∫θᵢ over a master whose nodes j lie at (j − shift) / scale. */
function projection(cells: number, masterCells: number, scale: number, shift: number): Line[] {
  const name = `${cells} ${masterCells} ${scale} ${shift}`;
  if (lines.has(name)) return lines.get(name)!;
  const all = Array.from({ length: cells }, (_, i) => {
    const weights = new Array(masterCells + 1).fill(0);
    for (let j = 0; j < masterCells; j++) {
      for (const share of GAUSS) {
        const psi = dual(cells, i, (j + share - shift) / scale) / Math.abs(2 * scale);
        weights[j] += psi * (1 - share);
        weights[j + 1] += psi * share;
      }
    }
    return [...weights.entries()].filter(([, weight]) => Math.abs(weight) > 1e-13);
  });
  lines.set(name, all);
  return all;
}

/** Gives the terms of a product of one line for each axis of a leaf. */
function expand(leaf: Leaf, factors: Line[], term: Term, axis: number, node = 0, weight = 1): void {
  if (axis < 0) return term(leaf, node, weight);
  for (const [j, own] of factors[axis]) {
    expand(leaf, factors, term, axis - 1, node * (leaf.cells + 1) + j, weight * own);
  }
}

/** The projection of a contact's function onto the multipliers of a face across `normal`. */
function projected(own: Leaf, normal: number, contact: Contact): Tie {
  const { axes, scales, shifts } = placementOf(own, contact), { leaf } = contact;
  const tables = scales.map((scale, k) =>
    scale === 0 || axes[k] === normal
      ? undefined
      : projection(own.cells, leaf.cells, scale, shifts[k])
  );
  return (at, term) => {
    const factors = tables.map((table, k): Line =>
      table ? table[at[axes[k]]] : [[shifts[k] + scales[k] * at[axes[k]], 1]]
    );
    expand(leaf, factors, term, factors.length - 1);
  };
}

/** The masters of a face, if the leaf is its slave. Of two equals, the earlier is the master. */
function mastersOf(leaf: Leaf, direction: number, neighbours: Neighbours): Contact[] {
  if (DIRECTIONS[leaf.origin.length][direction].normal < 0) return [];
  return neighbours.smaller(leaf, direction).filter(({ leaf: other }) =>
    (finenessOf(other) - finenessOf(leaf) || leaf.key - other.key) > 0
  );
}

export const mortar: Glue = (leaf, neighbours) => {
  // A cable's faces are points, where both kinds of continuity are the same, and it may branch.
  if (leaf.origin.length === 1) return conforming(leaf, neighbours);
  return DIRECTIONS[leaf.origin.length].map(({ normal }, direction): Tie | undefined => {
    const masters = mastersOf(leaf, direction, neighbours).map((m) => projected(leaf, normal, m));
    if (masters.length === 0) return undefined;
    const itself = projected(leaf, normal, { leaf });
    return (at, term) => {
      const own = at.reduceRight((node, i) => node * (leaf.cells + 1) + i, 0);
      for (const master of masters) master(at, term);
      // By biorthogonality, all that this has besides the node itself is on the rim.
      itself(at, (_, node, weight) => node !== own && term(leaf, node, -weight));
    };
  });
};

/** The jump at the middle of a facet on a slave face, and that face's normal. */
export type Jump = [tie: Tie, at: number[], normal: number];

/** For a forest with one leaf on each patch. */
export function jumpsOf(leaf: Leaf, neighbours: Neighbours): Jump[] {
  const dimension = leaf.origin.length, { cells } = leaf, jumps: Jump[] = [];
  DIRECTIONS[dimension].forEach(({ normal, steps }, direction) => {
    const [master] = mastersOf(leaf, direction, neighbours);
    if (!master) return;
    const theirs = valueIn(leaf, master);
    const jump: Tie = (at, term) => {
      theirs(at, term);
      interpolate(cells, at, (node, weight) => term(leaf, node, -weight));
    };
    forEachIndex(dimension - 1, cells, (facet) => {
      const middle = facet.map((i) => i + 0.5).toSpliced(normal, 0, steps[normal] > 0 ? cells : 0);
      jumps.push([jump, middle, normal]);
    });
  });
  return jumps;
}
