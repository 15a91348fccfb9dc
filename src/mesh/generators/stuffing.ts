/**
 * Fills a solid with tetrahedra by isosurface stuffing (Labelle and Shewchuk 2007, ACM Trans Graph
 * 26:57): sites of a lattice that are close to the surface move onto it, and the tetrahedra that
 * still cross it are cut there. The move is what rules out slivers.
 *
 * Each rank makes a run of the lattice's layers. Nodes are numbered as elements first use them.
 */
import type { Comm } from "../../native/comm.ts";
import { release } from "../../native/memory.ts";
import { evenOffsets } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { MeshSlice } from "../mesh.ts";
import { Simplex } from "../simplex.ts";
import { joinTables } from "../slices.ts";
import { between, type Lattice, TETRAHEDRA } from "./lattice.ts";

const INSIDE = 1, ON = 0, OUTSIDE = -1;
/** How many layers above its lowest corner a tetrahedron reaches. */
const REACH = 2;
/** A tetrahedron with every corner on the surface needs this share of its volume to be kept. */
const LEAST_VOLUME = 0.4;

/** A point at which the surface crosses an edge, `share` of the way from its inner end. */
interface Cut {
  point: Vector;
  share: number;
}

/** The layers from `first` up to but without `end`. A corner is a site's index, or ~index of a cut. */
class Layers {
  /** How many nodes have been numbered. */
  nodes = 0;
  readonly #columns: number;
  readonly #perLayer: number;
  readonly #sides: Int8Array;
  readonly #numbers: Int32Array;
  readonly #moved = new Map<number, Vector>();
  readonly #cuts: (Cut & { number: number })[] = [];
  readonly #cutOfEdge = new Map<number, number>();
  #points: number[] = [];
  #corners: number[] = [];

  constructor(private readonly lattice: Lattice, private readonly first: number, end: number) {
    const { low, high, solid } = lattice;
    this.#columns = (high[0] - low[0]) / 2;
    this.#perLayer = this.#columns * (high[1] - low[1]) / 2;
    this.#sides = new Int8Array(this.#perLayer * (end + REACH - first));
    this.#numbers = new Int32Array(this.#sides.length).fill(-1);
    for (let site = 0; site < this.#sides.length; site++) {
      const [i, j, k] = this.#coordinates(site), [x, y, z] = lattice.position(i, j, k);
      const distance = solid.distance(x, y, z), moved = lattice.snapped(i, j, k, distance);
      if (moved) this.#moved.set(site, moved);
      this.#sides[site] = moved ? ON : distance < 0 ? INSIDE : OUTSIDE;
    }
  }

  /** The elements whose lowest corner is in layer `k`, and the nodes that they use first. */
  fill(k: number): { points: Float64Array; corners: Int32Array } {
    const { low, high } = this.lattice, sides = this.#sides, odd = k & 1;
    const shifts = Int32Array.from(
      TETRAHEDRA.flat(),
      ([i, j, up]) => this.#site(odd + i, odd + j, k + up) - this.#site(odd, odd, k),
    );
    [this.#points, this.#corners] = [[], []];
    for (let j = low[1] + 2 + odd; j < high[1] - 2; j += 2) {
      for (let i = low[0] + 2 + odd; i < high[0] - 2; i += 2) {
        const site = this.#site(i, j, k);
        for (let at = 0; at < shifts.length; at += 4) {
          const a = site + shifts[at], b = site + shifts[at + 1];
          const c = site + shifts[at + 2], d = site + shifts[at + 3];
          const most = Math.max(sides[a], sides[b], sides[c], sides[d]);
          if (most === OUTSIDE) continue;
          const corners = [a, b, c, d];
          if (Math.min(sides[a], sides[b], sides[c], sides[d]) === OUTSIDE) this.#clip(corners);
          else if (most === INSIDE || this.#isFilled(corners)) this.#add(corners);
        }
      }
    }
    return { points: new Float64Array(this.#points), corners: new Int32Array(this.#corners) };
  }

  [Symbol.dispose](): void {
    release(this.#sides, this.#numbers);
  }

  #site(i: number, j: number, k: number): number {
    const { low } = this.lattice;
    return (i - low[0] >> 1) + (j - low[1] >> 1) * this.#columns +
      (k - this.first) * this.#perLayer;
  }

  #coordinates(site: number): Vector {
    const { low } = this.lattice, k = this.first + Math.floor(site / this.#perLayer);
    const row = Math.floor(site % this.#perLayer / this.#columns);
    return [low[0] + 2 * (site % this.#columns) + (k & 1), low[1] + 2 * row + (k & 1), k];
  }

  #position(corner: number): Vector {
    if (corner < 0) return this.#cuts[~corner].point;
    return this.#moved.get(corner) ?? this.lattice.position(...this.#coordinates(corner));
  }

  #side(corner: number): number {
    return corner < 0 ? ON : this.#sides[corner];
  }

  #cut(inner: number, outer: number): number {
    // An edge's ends are at most REACH layers apart.
    const edge = inner * (2 * REACH + 1) * this.#perLayer + outer - inner;
    if (!this.#cutOfEdge.has(edge)) {
      const from = this.#position(inner), to = this.#position(outer);
      const share = this.lattice.crossing(from, to);
      this.#cutOfEdge.set(edge, ~this.#cuts.length);
      this.#cuts.push({ point: between(from, to, share), share, number: -1 });
    }
    return this.#cutOfEdge.get(edge)!;
  }

  /**
   * Splits at one cut after another. Their order depends on the edges alone, so that neighbours
   * split their common face alike. Cubes' sides come first, as that gives the better angles.
   */
  #clip(corners: number[]): void {
    const inners = corners.filter((corner) => this.#side(corner) === INSIDE);
    const outers = corners.filter((corner) => this.#side(corner) === OUTSIDE);
    if (inners.length === 0) return;
    if (outers.length === 0) return this.#add(corners);
    const edges = inners.flatMap((inner) =>
      outers.map((outer) => {
        const cut = this.#cut(inner, outer);
        const slanted = (this.#coordinates(inner)[2] - this.#coordinates(outer)[2]) & 1;
        return { inner, outer, cut, order: slanted + this.#cuts[~cut].share };
      })
    );
    const [{ inner, outer, cut }] = edges.sort((a, b) =>
      a.order - b.order || a.inner - b.inner || a.outer - b.outer
    );
    this.#clip(corners.map((corner) => corner === outer ? cut : corner));
    this.#clip(corners.map((corner) => corner === inner ? cut : corner));
  }

  /** Whether a tetrahedron with every corner on the surface spans a wall, and does not lie flat. */
  #isFilled(corners: number[]): boolean {
    const { side, solid } = this.lattice, [a, b, c, d] = corners.map((k) => this.#position(k));
    const points = Float64Array.of(...a, ...b, ...c, ...d);
    const simplex = new Simplex({ dimension: 3, points, corners: Int32Array.of(0, 1, 2, 3) });
    return simplex.load(0).signedMeasure > LEAST_VOLUME * side ** 3 / 12 &&
      solid.distance(...between(between(a, b, 0.5), between(c, d, 0.5), 0.5)) < 0;
  }

  #add(corners: number[]): void {
    for (const corner of corners) {
      let number = corner < 0 ? this.#cuts[~corner].number : this.#numbers[corner];
      if (number < 0) {
        number = this.nodes++;
        if (corner < 0) this.#cuts[~corner].number = number;
        else this.#numbers[corner] = number;
        this.#points.push(...this.#position(corner));
      }
      this.#corners.push(number);
    }
  }
}

/** This rank's slice of the lattice's solid. All tags are 0. Collective. */
export function stuff(comm: Comm, lattice: Lattice): MeshSlice {
  const bottom = lattice.low[2], offsets = evenOffsets(lattice.high[2] - bottom, comm.size);
  const start = bottom + offsets[comm.rank], end = bottom + offsets[comm.rank + 1];
  // Our elements use nodes that were new up to REACH layers below. Repeating twice that many
  // layers numbers those as their own rank does, but for a constant.
  const first = Math.max(bottom, start - 2 * REACH);
  using layers = new Layers(lattice, first, end);
  for (let k = first; k < start; k++) layers.fill(k);
  const repeated = layers.nodes;
  const made = Array.from({ length: end - start }, (_, layer) => layers.fill(start + layer));
  const points = joinTables([new Float64Array(0), ...made.map((layer) => layer.points)]);
  const corners = joinTables([new Int32Array(0), ...made.map((layer) => layer.corners)]);
  const shift = comm.offsets(points.length / 3)[comm.rank] - repeated;
  for (let k = 0; k < corners.length; k++) corners[k] += shift;
  return { dimension: 3, points, corners, tags: new Int32Array(corners.length / 4) };
}
