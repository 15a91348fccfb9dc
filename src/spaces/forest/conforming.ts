/** Continuous functions: wherever leaves meet, the others interpolate the coarsest. */
import { DIRECTIONS } from "../../mesh/forest/cube.ts";
import type { Leaf } from "../../mesh/forest/leaf.ts";
import { type Contact, placementOf } from "../../mesh/forest/neighbours.ts";
import { interpolate } from "./block.ts";
import { coarserFirst, type Glue, type Tie } from "./constraints.ts";

/** The value of a neighbour's function, at a place on both. */
export function valueIn(own: Leaf, contact: Contact): Tie {
  const { axes, scales, shifts } = placementOf(own, contact), { leaf } = contact;
  const place = [...shifts];
  return (at, term) => {
    for (let k = 0; k < place.length; k++) place[k] = shifts[k] + scales[k] * at[axes[k]];
    interpolate(leaf.cells, place, (node, weight) => term(leaf, node, weight));
  };
}

export const conforming: Glue = (leaf, neighbours) => {
  const directions = DIRECTIONS[leaf.origin.length], ties = new Map<Contact, Tie>();
  const around = directions.map((_, direction) => neighbours.larger(leaf, direction));
  return directions.map(({ within }) => {
    let master: Contact | undefined;
    for (const direction of within) {
      for (const contact of around[direction]) {
        if (coarserFirst(contact.leaf, master?.leaf ?? leaf) < 0) master = contact;
      }
    }
    if (master && !ties.has(master)) ties.set(master, valueIn(leaf, master));
    return master && ties.get(master);
  });
};
