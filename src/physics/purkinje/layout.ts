/**
 * How a network's nodes, ghost cells and unknowns are numbered, alike on any number of ranks.
 *
 * Each end of an edge has a ghost cell, and a slope that points away from its node. A node's
 * unknowns are its voltage and then its ghosts' slopes, but for one that Kirchhoff's law gives.
 * So a sealed end has no slope, a plain node has one, and a fork has two. An open node, where
 * current may leave the network, keeps them all.
 */
import { edgeLength, endsAround, type Network } from "../../mesh/network/network.ts";
import type { Comm } from "../../native/comm.ts";
import type { Pattern } from "../../native/matrix.ts";
import { lastAtMost } from "../../native/route.ts";

/** A network in which every edge has a radius. */
export type Fibres = Network & { radii: Float64Array };

/** Depth first and reversed: a fibre's nodes are adjacent, and a tree is factored without fill. */
function leavesFirst({ edges }: Network, { starts, columns }: Pattern): Int32Array {
  const seen = new Uint8Array(starts.length - 1), order: number[] = [];
  for (const first of edges) {
    for (const stack = [first]; stack.length > 0;) {
      const node = stack.pop()!;
      if (seen[node]) continue;
      seen[node] = 1;
      order.push(node);
      for (let k = starts[node]; k < starts[node + 1]; k++) stack.push(edges[columns[k] ^ 1]);
    }
  }
  return Int32Array.from(order.reverse());
}

/** The nodes that are on an edge are called sites, and are numbered in the solver's order. */
export class Layout {
  /** For each site. */
  readonly nodes: Int32Array;
  /** For each node, or -1. */
  readonly siteOf: Int32Array;
  /** For each site its first ghost, and lastly their number. */
  readonly ghosts: Int32Array;
  /** The same for unknowns. */
  readonly unknowns: Int32Array;
  /** For each ghost, its place in the network's `edges`. A site's last is in its thickest fibre. */
  readonly ends: Int32Array;
  /** For each place in `edges`. */
  readonly ghostOf: Int32Array;
  /** For each rank its first site, and lastly their number. */
  readonly shares: Int32Array;
  /** This rank's sites are from `first` up to `last`. */
  readonly first: number;
  readonly last: number;

  constructor(readonly network: Fibres, openNodes: Iterable<number>, readonly comm: Comm) {
    const around = endsAround(network), open = new Set(openNodes), { radii } = network;
    const nodes = this.nodes = leavesFirst(network, around);
    const ghosts = this.ghosts = new Int32Array(nodes.length + 1);
    this.siteOf = new Int32Array(network.points.length / 3).fill(-1);
    this.unknowns = ghosts.slice();
    this.ends = new Int32Array(network.edges.length);
    this.ghostOf = this.ends.slice();
    nodes.forEach((node, site) => {
      const ends = around.columns.subarray(around.starts[node], around.starts[node + 1]);
      this.siteOf[node] = site;
      this.ends.set(ends.sort((a, b) => radii[a >> 1] - radii[b >> 1]), ghosts[site]);
      ghosts[site + 1] = ghosts[site] + ends.length;
      this.unknowns[site + 1] = this.unknowns[site] + ends.length + Number(open.has(node));
    });
    this.ends.forEach((end, ghost) => this.ghostOf[end] = ghost);
    this.shares = new Int32Array(comm.size + 1)
      .map((_, rank) => lastAtMost(ghosts, this.ends.length * rank / comm.size));
    [this.first, this.last] = this.shares.subarray(comm.rank);
  }

  /** The unknown that is a node's voltage. */
  voltageOf(node: number): number {
    return this.unknowns[this.siteOf[node]];
  }

  /** The cross-section of a ghost's fibre, in mm². */
  area(ghost: number): number {
    return Math.PI * this.network.radii[this.ends[ghost] >> 1] ** 2;
  }

  /** Of a ghost's element. */
  length(ghost: number): number {
    return edgeLength(this.network, this.ends[ghost] >> 1);
  }

  /** The node that a ghost is at. */
  nodeOf(ghost: number): number {
    return this.network.edges[this.ends[ghost]];
  }

  /** The ghost at the other end of a ghost's element. */
  opposite(ghost: number): number {
    return this.ghostOf[this.ends[ghost] ^ 1];
  }
}
