/** A rank's blocks together with the others that touch its nodes, as a `Mesh` has its elements. */
import { type Blocks, cornerWeights, mapBlocks } from "../../mesh/blocks/blocks.ts";
import { blend } from "../../mesh/blocks/split.ts";
import { joinTables } from "../../mesh/slices.ts";
import { type GhostSources, Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import { pickRows, Route } from "../../native/route.ts";
import type { Level } from "./level.ts";

export interface Overlap {
  /** The level's own come first. */
  blocks: Blocks;
  /** For each block. The level's entries keep their places, and further ghosts follow. */
  nodes: Int32Array;
  ids: Int32Array;
  ghosts: GhostSources;
}

/** A copy of each block for each other rank that owns one of its nodes. */
function copiesOf({ basis: { size }, blocks, halo: { owned, sources }, nodes }: Level) {
  const picked: number[] = [], ranks: number[] = [];
  for (let block = 0; block < blocks.ids.length; block++) {
    const first = ranks.length;
    for (let k = block * size; k < (block + 1) * size; k++) {
      if (nodes[k] < owned || ranks.includes(sources.ranks[nodes[k] - owned], first)) continue;
      ranks.push(sources.ranks[nodes[k] - owned]);
      picked.push(block);
    }
  }
  return { picked: Int32Array.from(picked), ranks: Int32Array.from(ranks) };
}

/** Collective. */
export function overlapOf(level: Level): Overlap {
  const { basis: { size }, halo: { owned, sources }, team: { comm } } = level;
  if (comm.size === 1) return { ...level, ghosts: sources };
  const { picked, ranks } = copiesOf(level), route = new Route(comm, ranks);
  const blocks = mapBlocks(
    level.blocks,
    (table, width) =>
      joinTables([
        table.slice() as typeof table,
        route.send(pickRows(table, picked, width), width),
      ]),
  );
  const named = route.send(pickRows(level.ids, pickRows(level.nodes, picked, size)), size);
  const homes = level.sourcesOf(named), places = new Map<number, number>(), added: number[] = [];
  level.ids.subarray(owned).forEach((id, ghost) => places.set(id, owned + ghost));
  const nodes = named.map((id, k) => {
    if (homes.ranks[k] === comm.rank) return homes.indices[k];
    if (!places.has(id)) places.set(id, level.ids.length + added.push(k) - 1);
    return places.get(id)!;
  });
  const extended = (own: Int32Array, more: Int32Array): Int32Array =>
    joinTables([own.slice(), pickRows(more, Int32Array.from(added))]);
  return {
    blocks,
    nodes: joinTables([level.nodes.slice(), nodes]),
    ids: extended(level.ids, named),
    ghosts: {
      ranks: extended(sources.ranks, homes.ranks),
      indices: extended(sources.indices, homes.indices),
    },
  };
}

/** The positions of an overlap's nodes. Each is computed in its home, so all ranks agree. Collective. */
export function pointsOf(level: Level, { ids, ghosts }: Overlap): Float64Array {
  const { basis, blocks, home, nodes, team: { comm } } = level, { dimension, size } = basis;
  const weights = cornerWeights(dimension, basis.nodes.points), width = 2 ** dimension;
  const everywhere = blend(blocks.points, 3, weights, width),
    points = new Float64Array(3 * ids.length);
  using halo = new Halo(comm, level.halo.owned, ghosts);
  const coordinate = halo.vector();
  for (let axis = 0; axis < 3; axis++) {
    for (let k = 0; k < blocks.ids.length * size; k++) {
      if (home[k]) coordinate[nodes[k]] = everywhere[3 * k + axis];
    }
    halo.update(coordinate);
    for (let node = 0; node < ids.length; node++) points[3 * node + axis] = coordinate[node];
  }
  release(everywhere, coordinate);
  return points;
}
