/** The couplings between the nodes of one grid and the reduced nodes of a network. */
import { Route } from "../../native/route.ts";
import { forEachParent, type Grid } from "./grid.ts";
import { addressOf, type Crew, Entries, indexOf, Links, ranksOf, transposed } from "./links.ts";

/** Entries of Jᵀ K_sr: from a reduced node, on rank 0, to a node of the grid that this rank owns. */
export type Ties = Entries;

/** Hands each entry to the rank of its target, and sums those with the same ends. Collective. */
export function gatherTies({ comm }: Crew, listed: Entries): Ties {
  const route = new Route(comm, ranksOf(listed.to));
  const [from, to, weights] = [listed.from, listed.to, listed.weights]
    .map((column) => route.send(new Float64Array(column)));
  const order = Array.from(from, (_, k) => k).sort((a, b) => from[a] - from[b] || to[a] - to[b]);
  const ties = new Entries();
  for (const k of order) {
    if (ties.from.at(-1) === from[k] && ties.to.at(-1) === to[k]) {
      ties.weights[ties.weights.length - 1] += weights[k];
    } else ties.add(from[k], to[k], weights[k]);
  }
  return ties;
}

/**
 * The ties to a grid `ratio` times coarser, whose nodes are at `addressAt`. `scale` multiplies each
 * row of the interpolation. Collective.
 */
export function coarserTies(
  grid: Grid,
  ties: Ties,
  scale: Float64Array,
  ratio: number,
  addressAt: (i: number, j: number, k: number) => number,
): Ties {
  const listed = new Entries();
  ties.to.forEach((address, tie) => {
    const index = indexOf(address), weight = ties.weights[tie] * scale[index];
    forEachParent(
      grid.position(index),
      ratio,
      (i, j, k, share) => listed.add(ties.from[tie], addressAt(i, j, k), weight * share),
    );
  });
  return gatherTies(grid.crew, listed);
}

/** Jᵀ K_sr and its transpose, for the nodes that `include` picks. Collective. */
export function linksOf(
  crew: Crew,
  ties: Ties,
  include: (index: number) => boolean = () => true,
): { toVoxels: Links; toNetwork: Links } {
  const kept = new Entries();
  ties.to.forEach((address, tie) => {
    if (include(indexOf(address))) {
      kept.add(addressOf(0, ties.from[tie]), address, ties.weights[tie]);
    }
  });
  return { toVoxels: new Links(crew, kept), toNetwork: new Links(crew, transposed(kept)) };
}
