/**
 * The nodes of a mesh after one refinement: its own, and one at the middle of each edge.
 *
 * An edge belongs to its end with the lower number, whose rank has every element around the edge.
 * New nodes are numbered after the old ones, in the order of their ends' numbers, so the ranks
 * play no part in it. Locally each follows the node that it belongs to, which keeps neighbours in
 * cache.
 */
import type { Pattern } from "../native/matrix.ts";
import { release } from "../native/memory.ts";
import { Route } from "../native/route.ts";
import { nodeGraph } from "./graph.ts";
import type { Mesh, Offspring } from "./mesh.ts";
import { firstNumbers } from "./numbering.ts";

/** Chooses among edges, by their ends in either order. */
export type EdgeTest = (a: number, b: number) => boolean;

/** For each owned node, itself and then its neighbours with higher numbers, ascending. */
export function ownEdges(mesh: Mesh, chosen?: EdgeTest): Pattern {
  const { ids, owned } = mesh, graph = nodeGraph(mesh), { columns } = graph;
  const starts = new Int32Array(owned + 1);
  for (let node = 0, count = 0; node < owned; starts[++node] = count) {
    for (let k = graph.starts[node]; k < graph.starts[node + 1]; k++) {
      const other = columns[k];
      if (ids[other] < ids[node] || (chosen && other !== node && !chosen(node, other))) continue;
      let at = count++;
      for (; at > starts[node] && ids[columns[at - 1]] > ids[other]; at--) {
        columns[at] = columns[at - 1];
      }
      columns[at] = other;
    }
  }
  const kept = columns.slice(0, starts[owned]);
  release(columns, graph.starts);
  return { starts, columns: kept };
}

/** For each owned node, the number of the first midpoint that belongs to it. Collective. */
function firstMidpoints({ comm, ids, owned, total }: Mesh, { starts }: Pattern): Int32Array {
  const counts = new Int32Array(owned).map((_, node) => starts[node + 1] - starts[node] - 1);
  const old = { ids: ids.subarray(0, owned), total: total.nodes };
  return firstNumbers(comm, old, counts, total.nodes)[0];
}

type Nodes = Pick<Mesh, "owned" | "ids" | "points" | "ghosts">;

/** Each node of the finer mesh is named by two of the coarser; an old node by itself twice. */
export class Midpoints {
  /** How many nodes of the finer mesh this rank owns. */
  readonly owned: number;
  readonly #edges: Pattern;
  readonly #ghostPlaces = new Map<number, number>();

  /** With `chosen`, only some edges get a node. */
  constructor(private readonly mesh: Mesh, chosen?: EdgeTest) {
    this.#edges = ownEdges(mesh, chosen);
    this.owned = this.#edges.columns.length;
  }

  /** The local number of the node between `a` and `b`, or -1 if another rank owns it. */
  own(a: number, b: number): number {
    const { ids, owned } = this.mesh, low = ids[a] < ids[b] ? a : b;
    return low < owned ? this.#find(low, Math.max(ids[a], ids[b])) : -1;
  }

  /** The local number of a node that another rank owns. It becomes a ghost if it is none yet. */
  ghost(a: number, b: number): number {
    const { ids } = this.mesh, places = this.#ghostPlaces;
    const key = ids[a] < ids[b] ? a * ids.length + b : b * ids.length + a;
    if (!places.has(key)) places.set(key, this.owned + places.size);
    return places.get(key)!;
  }

  /** The owned nodes and the ghosts named so far, and where the new ones came from. Collective. */
  finish(): [Nodes, Offspring] {
    const { mesh, owned } = this, { starts, columns } = this.#edges;
    const firsts = firstMidpoints(mesh, this.#edges), count = owned + this.#ghostPlaces.size;
    const ids = new Int32Array(count), points = new Float64Array(3 * count);
    const place = (node: number, a: number, b: number): void => {
      for (let axis = 0; axis < 3; axis++) {
        points[3 * node + axis] = (mesh.points[3 * a + axis] + mesh.points[3 * b + axis]) / 2;
      }
    };
    const born = owned - mesh.owned;
    const offspring = { ids: new Int32Array(born), parents: new Int32Array(2 * born) };
    for (let low = 0, next = 0; low < mesh.owned; low++) {
      ids[starts[low]] = mesh.ids[low];
      place(starts[low], low, low);
      for (let node = starts[low] + 1; node < starts[low + 1]; node++, next++) {
        place(node, low, columns[node]);
        offspring.ids[next] = ids[node] = firsts[low] + node - starts[low] - 1;
        offspring.parents[2 * next] = mesh.ids[low];
        offspring.parents[2 * next + 1] = mesh.ids[columns[node]];
      }
    }

    const ranks = new Int32Array(count - owned), questions = new Int32Array(2 * ranks.length);
    for (const [key, node] of this.#ghostPlaces) {
      const low = Math.floor(key / mesh.ids.length), high = key % mesh.ids.length;
      place(node, low, high);
      ranks[node - owned] = mesh.ghosts.ranks[low - mesh.owned];
      questions.set([mesh.ghosts.indices[low - mesh.owned], mesh.ids[high]], 2 * (node - owned));
    }
    const toOwners = new Route(mesh.comm, ranks), asked = toOwners.send(questions, 2);
    const places = new Int32Array(asked.length / 2)
      .map((_, k) => this.#find(asked[2 * k], asked[2 * k + 1]));
    ids.set(toOwners.reply(places.map((node) => ids[node])), owned);
    release(starts, columns, firsts);
    return [{ owned, ids, points, ghosts: { ranks, indices: toOwners.reply(places) } }, offspring];
  }

  #find(low: number, highId: number): number {
    const { ids } = this.mesh, { starts, columns } = this.#edges;
    let node = starts[low];
    while (ids[columns[node]] !== highId) node++;
    return node;
  }
}
