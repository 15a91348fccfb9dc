/**
 * Cuts a mesh open between its compartments: a node gets a copy for each one that it touches.
 *
 * All copies belong to the node's owner, so a jump across an interface is local to it. The copy in
 * the highest compartment keeps the node's number, and the others are numbered after all nodes.
 */
import type { Mesh } from "../../mesh/mesh.ts";
import { firstNumbers } from "../../mesh/numbering.ts";
import { pickRows, Route } from "../../native/route.ts";

/** Some elements' nodes: as many for each. */
export interface NodeLists {
  nodes: Int32Array;
  tags: Int32Array;
}

export class Copies {
  /** For each copy. Those of the owned nodes come first. */
  readonly compartments: Int32Array;
  /** For each copy, the node that it is of. */
  readonly originals: Int32Array;
  readonly #starts: Int32Array;

  /** `elements` has every element that touches an owned node of `mesh`. */
  constructor(
    private readonly mesh: Mesh,
    { nodes, tags }: NodeLists,
    private readonly compartmentOf: Map<number, number>,
  ) {
    const count = mesh.ids.length, width = nodes.length / tags.length;
    const first = new Int32Array(count).fill(-1), several = new Map<number, Set<number>>();
    for (let element = 0; element < tags.length; element++) {
      const own = compartmentOf.get(tags[element])!;
      for (let k = element * width; k < (element + 1) * width; k++) {
        const node = nodes[k];
        if (first[node] < 0) first[node] = own;
        if (first[node] === own) continue;
        several.set(node, (several.get(node) ?? new Set([first[node]])).add(own));
      }
    }
    const starts = this.#starts = new Int32Array(count + 1);
    for (let node = 0; node < count; node++) {
      starts[node + 1] = starts[node] + (several.get(node)?.size ?? 1);
    }
    this.originals = new Int32Array(starts[count]);
    for (let node = 0; node < count; node++) {
      for (let copy = starts[node]; copy < starts[node + 1]; copy++) this.originals[copy] = node;
    }
    this.compartments = pickRows(first, this.originals);
    for (const [node, all] of several) {
      this.compartments.set([...all].sort((a, b) => b - a), starts[node]);
    }
  }

  /** The copy of `node` in `compartment`, which must exist. */
  find(node: number, compartment: number): number {
    let copy = this.#starts[node];
    while (this.compartments[copy] !== compartment) copy++;
    return copy;
  }

  /** Whether the node of a copy has others. */
  isShared(copy: number): boolean {
    const node = this.originals[copy];
    return this.#starts[node + 1] - this.#starts[node] > 1;
  }

  /** The copies that some elements have in place of their nodes. */
  within({ nodes, tags }: NodeLists): Int32Array {
    const width = nodes.length / tags.length, copies = new Int32Array(nodes.length);
    for (let element = 0; element < tags.length; element++) {
      const own = this.compartmentOf.get(tags[element])!;
      for (let k = element * width; k < (element + 1) * width; k++) {
        copies[k] = this.find(nodes[k], own);
      }
    }
    return copies;
  }

  /** The mesh whose nodes are the copies. Collective. */
  cutMesh(): Mesh {
    const { mesh, originals, compartments } = this, { comm, total } = mesh, starts = this.#starts;
    const owned = starts[mesh.owned], ids = pickRows(mesh.ids, originals);
    const extra = new Int32Array(mesh.owned).map((_, node) => starts[node + 1] - starts[node] - 1);
    const old = { ids: mesh.ids.subarray(0, mesh.owned), total: total.nodes };
    const [firsts, nodes] = firstNumbers(comm, old, extra, total.nodes);
    const born: number[] = [], parents: number[] = [];
    for (let copy = 0; copy < owned; copy++) {
      const node = originals[copy];
      if (copy === starts[node]) continue;
      parents.push(ids[copy], ids[copy]);
      born.push(ids[copy] = firsts[node] + copy - starts[node] - 1);
    }

    const ghosts = originals.subarray(owned).map((node) => node - mesh.owned);
    const ranks = pickRows(mesh.ghosts.ranks, ghosts), toOwners = new Route(comm, ranks);
    const wanted = toOwners.send(compartments.subarray(owned));
    const found = toOwners.send(pickRows(mesh.ghosts.indices, ghosts))
      .map((node, k) => this.find(node, wanted[k]));
    ids.set(toOwners.reply(pickRows(ids, found)), owned);
    // A copy counts as lying between its node and itself, so values for nodes reach it.
    const offspring = { ids: Int32Array.from(born), parents: Int32Array.from(parents) };
    return {
      ...mesh,
      total: { nodes, elements: total.elements },
      owned,
      ids,
      points: pickRows(mesh.points, originals, 3),
      corners: this.within({ nodes: mesh.corners, tags: mesh.tags }),
      ghosts: { ranks, indices: toOwners.reply(found) },
      refinements: [...mesh.refinements ?? [], offspring],
      coordinates: undefined,
    };
  }
}
