/** The nodes of one mesh of spectral elements. */
import type { Blocks } from "../../mesh/blocks/blocks.ts";
import type { Hierarchy } from "../../mesh/blocks/hierarchy.ts";
import { type Lattice, latticeOf } from "../../mesh/blocks/lattice.ts";
import { RB_BATCH } from "../../native/bindings/spectral.ts";
import type { Team } from "../../native/comm.ts";
import { type GhostSources, Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import { evenOffsets, placeRows, RemoteRows } from "../../native/route.ts";
import type { Basis } from "./basis.ts";
import { batchesOf, type Rows, rowsOf, type Schedule, scheduleOf } from "./batches.ts";

/**
 * A place in vectors for each local node, and how many are owned. A node goes with the block that
 * is its home. Where all lanes of a batch have one, those are adjacent, and fill a cache line. The
 * others fill lines between them, so that a thread's share of a vector is that of its batches.
 */
function placesOf({ nodes, home, ids }: Lattice, lanes: Int32Array, size: number) {
  const places = new Int32Array(ids.length).fill(-1), loose: number[] = [];
  let next = 0;
  const assign = (waiting: number[]): void => waiting.forEach((node) => places[node] = next++);
  for (let first = 0; first < lanes.length; first += RB_BATCH) {
    for (let q = 0; q < size; q++) {
      const before = loose.length;
      for (let lane = first; lane < first + RB_BATCH; lane++) {
        const at = lanes[lane] * size + q;
        if (lanes[lane] >= 0 && home[at] > 0) loose.push(nodes[at]);
      }
      if (loose.length - before === RB_BATCH) assign(loose.splice(before));
      else if (loose.length >= RB_BATCH) assign(loose.splice(0, RB_BATCH));
    }
  }
  assign(loose);
  const owned = next;
  for (let first = 0; first < lanes.length; first += RB_BATCH) {
    for (let q = 0; q < size; q++) {
      for (let lane = first; lane < first + RB_BATCH && lanes[lane] >= 0; lane++) {
        const node = nodes[lanes[lane] * size + q];
        if (places[node] < 0) places[node] = next++;
      }
    }
  }
  return { places, owned };
}

/** Each block is on one rank. Its nodes that have their home elsewhere are ghosts. */
export class Level implements Disposable {
  readonly halo: Halo;
  /** For each block, where its nodes are in vectors, and whether it is their home. */
  readonly nodes: Int32Array;
  readonly home: Uint8Array;
  /** The global number of each entry of a vector, and how many numbers there are. */
  readonly ids: Int32Array;
  readonly total: number;
  /** The block in each lane of each batch, or -1. */
  readonly lanes: Int32Array;
  readonly plan: Rows & Schedule;

  /** Collective. */
  constructor(
    readonly blocks: Blocks,
    readonly basis: Basis,
    readonly team: Team,
    rows?: Hierarchy["rows"],
  ) {
    const lattice = latticeOf(blocks, basis.degree), { nodes } = lattice;
    this.lanes = batchesOf(blocks, rows);
    const { places, owned } = placesOf(lattice, this.lanes, basis.size);
    for (let k = 0; k < nodes.length; k++) nodes[k] = places[nodes[k]];
    [this.nodes, this.home, this.total] = [nodes, lattice.home, lattice.total];
    this.ids = placeRows(new Int32Array(places.length), places, lattice.ids);
    this.halo = new Halo(team.comm, owned, this.sourcesOf(this.ids.subarray(owned), owned));
    const gathered = rowsOf(this.lanes, nodes, basis.size);
    this.plan = { ...gathered, ...scheduleOf(gathered, basis.size, places.length, team.threads) };
    release(places, lattice.ids);
  }

  /** Where the nodes with some global numbers are owned. Collective. */
  sourcesOf(ids: Int32Array, owned = this.halo.owned): GhostSources {
    const { comm } = this.team, offsets = evenOffsets(this.total, comm.size);
    if (comm.sum(ids.length) === 0) return { ranks: ids, indices: ids };
    const own = new RemoteRows(comm, offsets, this.ids.subarray(0, owned));
    const wanted = new RemoteRows(comm, offsets, ids);
    const share = new Int32Array(offsets[comm.rank + 1] - offsets[comm.rank]),
      told = new Int32Array(owned);
    return {
      ranks: wanted.read(own.write(share, told.fill(comm.rank))),
      indices: wanted.read(own.write(share, told.map((_, index) => index))),
    };
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }
}
