/** Blocks from simplices, and from larger blocks. */
import { pickRows } from "../../native/route.ts";
import { type Mesh, ownElements } from "../mesh.ts";
import { mapElements } from "../slices.ts";
import type { NodeTable } from "../values.ts";
import { type Blocks, cornerWeights } from "./blocks.ts";
import { latticeOf } from "./lattice.ts";
import { KEY, share } from "./shared.ts";

/** Gives new nodes their values, from those that the old ones have in `table`. Collective. */
export type Interpolation = (table: NodeTable) => void;

/**
 * Stores each new node of each element as a weighted sum of the element's corners. `weights` has a
 * row for each of those nodes, and the corners have `width` numbers each.
 */
export function blend(
  given: Float64Array,
  width: number,
  weights: Float64Array,
  corners: number,
): Float64Array {
  const nodes = weights.length / corners,
    blended = new Float64Array(given.length / corners * nodes);
  for (let first = 0, at = 0; first < given.length; first += width * corners) {
    for (let row = 0; row < weights.length; row += corners) {
      for (let k = 0; k < width; k++) {
        let sum = 0;
        for (let c = 0; c < corners; c++) sum += weights[row + c] * given[first + width * c + k];
        blended[at++] = sum;
      }
    }
  }
  return blended;
}

/** From the `width` corners of each element to its `nodes`, both by their global numbers. */
export function interpolation(
  corners: Int32Array,
  width: number,
  weights: Float64Array,
  nodes: Int32Array,
): Interpolation {
  return (table) => table.write(nodes, blend(table.read(corners), 1, weights, width));
}

/** Each element as `brood` children, whose corners are its nodes `picked`. */
function offspring(
  parents: Blocks,
  width: number,
  { nodes, total, weights }: { nodes: Int32Array; total: number; weights: Float64Array },
  picked: number[],
): [Blocks, Interpolation] {
  const { comm, dimension, ids } = parents, brood = picked.length >> dimension;
  const size = weights.length / width, sources = new Int32Array(brood * ids.length);
  for (let k = 0; k < sources.length; k++) sources[k] = k / brood;
  const places = new Int32Array(picked.length * ids.length).map((_, k) =>
    size * (k / picked.length | 0) + picked[k % picked.length]
  );
  const inherited = (table?: Float32Array) => table && pickRows(table, sources, 3);
  return [{
    comm,
    dimension,
    total: { nodes: total, elements: brood * parents.total.elements },
    ids: sources.map((parent, k) => brood * ids[parent] + k % brood),
    corners: pickRows(nodes, places),
    points: pickRows(blend(parents.points, 3, weights, width), places, 3),
    tags: pickRows(parents.tags, sources),
    fibres: inherited(parents.fibres),
    sheets: inherited(parents.sheets),
  }, interpolation(parents.corners, width, weights, nodes)];
}

/**
 * Halves each block along each axis. Child c of block b is number 2ᵈ b + c, and has its corner c.
 * In a grid that has the new nodes already, their numbers lie `between` those of the old.
 * Collective.
 */
export function halveBlocks(blocks: Blocks, between = false): [Blocks, Interpolation] {
  const { dimension, corners } = blocks, width = 2 ** dimension;
  const weights = cornerWeights(dimension, [0, 0.5, 1]);
  const lattice = between ? undefined : latticeOf(blocks, 2);
  const nodes = lattice
    ? pickRows(lattice.ids, lattice.nodes)
    : Int32Array.from(blend(Float64Array.from(corners), 1, weights, width));
  const ternary = (bits: number): number => parseInt(bits.toString(2), 3);
  const picked = Array.from(
    { length: width * width },
    (_, k) => ternary(k >> dimension) + ternary(k % width),
  );
  const total = lattice?.total ?? blocks.total.nodes;
  return offspring(blocks, width, { nodes, total, weights }, picked);
}

/** The simplices for which this rank speaks, in the form of blocks but with d + 1 corners. */
export function ownSimplices(mesh: Mesh): Blocks {
  const { comm, dimension, total } = mesh, own = ownElements(mesh);
  const picked = mapElements(mesh, (table, width) => pickRows(table, own, width));
  return {
    ...picked,
    comm,
    dimension,
    total,
    ids: pickRows(mesh.elementIds, own),
    corners: pickRows(mesh.ids, picked.corners),
    points: pickRows(mesh.points, picked.corners, 3),
  };
}

/**
 * Cuts each triangle into three blocks and each tetrahedron into four, one at each corner, between
 * the centres of its edges, its faces and itself. A segment is a block already. Collective.
 */
export function cutSimplices(simplices: Blocks): [Blocks, Interpolation] {
  const { comm, corners, dimension, total } = simplices, width = dimension + 1;
  if (dimension === 1) return [simplices, () => {}];
  // There is a node for each set of corners but the empty one.
  const sets = Array.from(
    { length: 2 ** width - 1 },
    (_, k) => [0, 1, 2, 3].filter((corner) => k + 1 >> corner & 1),
  );
  const keys = new Int32Array(KEY * sets.length * simplices.ids.length).fill(-1);
  for (let slot = 0; KEY * slot < keys.length; slot++) {
    const element = slot / sets.length | 0, set = sets[slot % sets.length];
    const key = keys.subarray(KEY * slot, KEY * (slot + 1));
    if (set.length > KEY) key[0] = -2 - simplices.ids[element];
    else set.forEach((corner, k) => key[k] = corners[element * width + corner]);
    key.sort();
  }
  const { things, firsts, end } = share(
    comm,
    { ids: simplices.ids, total: total.elements },
    keys,
    sets.map((set) => Number(set.length > 1)),
    total.nodes,
  );
  const nodes = things.map((thing, slot) =>
    sets[slot % sets.length].length > 1 ? firsts[thing] : keys[KEY * slot + KEY - 1]
  );
  const weights = Float64Array.from(
    sets.flatMap((set) => [0, 1, 2, 3].slice(0, width).map((c) => +set.includes(c) / set.length)),
  );
  const picked = Array.from({ length: width << dimension }, (_, k) => {
    const apex = k >> dimension, bits = k % 2 ** dimension, below = bits % 2 ** apex;
    return below + 2 ** apex + 2 * (bits - below) - 1;
  });
  return offspring(simplices, width, { nodes, total: end, weights }, picked);
}
