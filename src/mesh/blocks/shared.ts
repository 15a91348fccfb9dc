/** Vertices, edges and faces that elements on any ranks have in common. */
import type { Comm } from "../../native/comm.ts";
import { pickRows, Route } from "../../native/route.ts";
import { firstNumbers } from "../numbering.ts";

/** The integers in a key. */
export const KEY = 3;
const NONE = 2 ** 31 - 1;

function hashOf(keys: Int32Array, row: number): number {
  let hash = 0;
  for (let k = KEY * row; k < KEY * (row + 1); k++) {
    hash = Math.imul(hash ^ keys[k], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 1;
}

/** For each key a number that equal keys share; and for each of those numbers, its first key. */
function distinct(keys: Int32Array): [groups: Int32Array, firsts: Int32Array] {
  const groups = new Int32Array(keys.length / KEY), firsts = new Int32Array(groups.length);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * groups.length + 2))).fill(-1);
  const mask = table.length - 1;
  let count = 0;
  for (let row = 0; row < groups.length; row++) {
    let slot = hashOf(keys, row) & mask;
    for (; table[slot] >= 0; slot = slot + 1 & mask) {
      const a = KEY * firsts[table[slot]], b = KEY * row;
      if (keys[a] === keys[b] && keys[a + 1] === keys[b + 1] && keys[a + 2] === keys[b + 2]) break;
    }
    if (table[slot] < 0) firsts[table[slot] = count++] = row;
    groups[row] = table[slot];
  }
  return [groups, firsts.subarray(0, count)];
}

function leastOf(groups: Int32Array, count: number, valueOf: (k: number) => number): Int32Array {
  const least = new Int32Array(count).fill(NONE);
  for (let k = 0; k < groups.length; k++) least[groups[k]] = Math.min(least[groups[k]], valueOf(k));
  return least;
}

export interface Shared {
  /** For each slot of each element: the local number of what is there. */
  things: Int32Array;
  /** For each slot of each element: whether no element with a lower number has that thing. */
  home: Uint8Array;
  /** For each thing, the global number of its first node. */
  firsts: Int32Array;
  /** The number after the last. */
  end: number;
}

/**
 * Each element has a slot for each of `sizes`, and a key for each slot. What is in a slot gets as
 * many new nodes as its size, numbered from `start` in a way that the ranks play no part in.
 * Collective.
 */
export function share(
  comm: Comm,
  elements: { ids: Int32Array; total: number },
  keys: Int32Array,
  sizes: number[],
  start: number,
): Shared {
  const { ids } = elements, slots = sizes.length, [things, named] = distinct(keys);
  const route = new Route(comm, named.map((row) => hashOf(keys, row) % comm.size));
  const [met, { length: count }] = distinct(route.send(pickRows(keys, named, KEY), KEY));
  const leastOfAll = (valueOf: (slot: number) => number): Int32Array => {
    const offered = route.send(leastOf(things, named.length, valueOf));
    return route.reply(pickRows(leastOf(met, count, (k) => offered[k]), met));
  };
  const homes = leastOfAll((slot) => ids[slot / slots | 0]);
  const home = new Uint8Array(things.length), counts = new Int32Array(ids.length);
  for (let slot = 0; slot < things.length; slot++) {
    const element = slot / slots | 0;
    home[slot] = Number(homes[things[slot]] === ids[element]);
    counts[element] += home[slot] * sizes[slot % slots];
  }
  const [next, end] = firstNumbers(comm, elements, counts, start);
  const firsts = leastOfAll((slot) =>
    home[slot] ? (next[slot / slots | 0] += sizes[slot % slots]) - sizes[slot % slots] : NONE
  );
  return { things, home, firsts, end };
}
