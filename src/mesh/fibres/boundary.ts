/** The faces around the myocardium, and the surface of the heart that each belongs to. */
import { Halo } from "../../native/halo.ts";
import { release } from "../../native/memory.ts";
import type { Vector } from "../../scenario/quantities.ts";
import { elementsAround } from "../graph.ts";
import type { Mesh } from "../mesh.ts";

/** A face that belongs to none of these has 0. */
export const SURFACE = { base: 1, left: 2, right: 3, epicardium: 4 } as const;

/** For each local node, ghosts too, 1 if it is in a set and otherwise 0. */
export type NodeSet = Float64Array;

/** Each face that touches an owned node and has the region on one side only. */
function facesOf(mesh: Mesh, region: Set<number>): { corners: number[]; beyond: number[] } {
  const { corners, owned, tags } = mesh, around = elementsAround(mesh);
  const faces = { corners: [] as number[], beyond: [] as number[] };
  const seconds: number[] = [], thirds: number[] = [], elements: number[] = [];
  // A face is met at its corner with the lowest local number, which is owned if any is.
  for (let node = 0; node < owned; node++) {
    let count = 0;
    for (let k = around.starts[node]; k < around.starts[node + 1]; k++) {
      const element = around.columns[k];
      for (let p = 4 * element; p < 4 * element + 4; p++) {
        for (let q = 4 * element; q < 4 * element + 4; q++) {
          if (corners[p] <= node || corners[q] <= corners[p]) continue;
          seconds[count] = corners[p];
          thirds[count] = corners[q];
          elements[count++] = element;
        }
      }
    }
    for (let face = 0; face < count; face++) {
      let other = -1;
      for (let k = 0; k < count && other < 0; k++) {
        if (seconds[k] === seconds[face] && thirds[k] === thirds[face] && k !== face) {
          other = elements[k];
        }
      }
      const tag = tags[elements[face]];
      if (other >= 0 && tags[other] === tag) continue;
      if (!region.has(tag) || (other >= 0 && region.has(tags[other]))) continue;
      faces.corners.push(node, seconds[face], thirds[face]);
      faces.beyond.push(other < 0 ? NaN : tags[other]);
    }
  }
  release(around.starts, around.columns);
  return faces;
}

/** A rank holds the faces that touch its owned nodes. What gives a `NodeSet` is collective. */
export class Boundary implements Disposable {
  readonly halo: Halo;
  /** For each face, the tag of the element on its other side, or NaN. */
  readonly beyond: number[];
  readonly #corners: number[];
  readonly #surfaces: Uint8Array;

  /** `region` has the tags of the myocardium, in a mesh of tetrahedra. Collective. */
  constructor(readonly mesh: Mesh, readonly region: number[]) {
    ({ corners: this.#corners, beyond: this.beyond } = facesOf(mesh, new Set(region)));
    this.#surfaces = new Uint8Array(this.beyond.length);
    this.halo = new Halo(mesh.comm, mesh.owned, mesh.ghosts);
  }

  corners(face: number): number[] {
    return this.#corners.slice(3 * face, 3 * face + 3);
  }

  point(node: number): Vector {
    const { points } = this.mesh;
    return [points[3 * node], points[3 * node + 1], points[3 * node + 2]];
  }

  centre(face: number): Vector {
    const [a, b, c] = this.corners(face).map((node) => this.point(node));
    return a.map((x, axis) => (x + b[axis] + c[axis]) / 3) as Vector;
  }

  /** The faces of a surface, or with 0 those that have none yet. */
  faces(surface: number): number[] {
    return [...this.#surfaces.keys()].filter((face) => this.#surfaces[face] === surface);
  }

  /** Asks each face without a surface for one. Tells whether any got one. Collective. */
  name(surfaceOf: (face: number) => number): boolean {
    const named = this.faces(0).filter((face) => (this.#surfaces[face] = surfaceOf(face)) > 0);
    return this.mesh.comm.sum(named.length) > 0;
  }

  /** The nodes of these surfaces. */
  on(...surfaces: number[]): NodeSet {
    const nodes = this.halo.vector();
    this.#corners.forEach((node, k) => {
      if (surfaces.includes(this.#surfaces[Math.floor(k / 3)])) nodes[node] = 1;
    });
    return this.halo.update(nodes);
  }

  /** The one node among `nodes` with the least score, if there is any. */
  least(nodes: NodeSet, score: (point: Vector) => number): NodeSet {
    const { comm, ids, owned } = this.mesh;
    let best = -1, least = Infinity;
    for (let node = 0; node < owned; node++) {
      if (!nodes[node]) continue;
      // Symmetric nodes tie in single precision, and the lowest number wins on any rank count.
      const value = Math.fround(score(this.point(node)));
      if (value < least || (value === least && ids[node] < ids[best])) {
        [best, least] = [node, value];
      }
    }
    const own = comm.min(least) === least && best >= 0 ? ids[best] : Infinity;
    const winner = comm.min(own);
    return this.halo.vector().map((_, node) => Number(ids[node] === winner));
  }

  nearest([x, y, z]: Vector, nodes: NodeSet): NodeSet {
    return this.least(nodes, ([a, b, c]) => Math.hypot(a - x, b - y, c - z));
  }

  /** The nodes of the piece of unnamed boundary nearest to a point. Named faces bound it. */
  pieceNear(point: Vector): NodeSet {
    const named = this.on(...Object.values(SURFACE));
    const open = this.on(0).map((on, node) => named[node] ? 0 : on);
    const roots = Int32Array.from(open.keys());
    const rootOf = (node: number): number => {
      while (roots[node] !== node) node = roots[node] = roots[roots[node]];
      return node;
    };
    for (const face of this.faces(0)) {
      const [first, ...rest] = this.corners(face).filter((node) => open[node]);
      for (const node of rest) roots[rootOf(node)] = rootOf(first);
    }
    const reached = this.nearest(point, open);
    // Each round carries the piece across one more border between ranks.
    for (let gained = 1; this.mesh.comm.sum(gained) > 0; this.halo.update(reached)) {
      gained = 0;
      const pieces = new Set<number>();
      reached.forEach((on, node) => on && pieces.add(rootOf(node)));
      for (let node = 0; node < this.mesh.owned; node++) {
        if (open[node] && !reached[node] && pieces.has(rootOf(node))) reached[node] = gained = 1;
      }
    }
    return reached;
  }

  [Symbol.dispose](): void {
    this.halo[Symbol.dispose]();
  }
}
