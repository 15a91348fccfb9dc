/** The coarse mesh of multilinear patches that a forest grows on. No rank holds all of it. */
import type { Comm } from "../../native/comm.ts";
import { askForLists } from "../../native/lists.ts";
import { lastAtMost, Route } from "../../native/route.ts";
import { splitCurve } from "../curve.ts";
import { extentOf, globalBounds } from "../mesh.ts";
import { pointAt, WIDTH } from "./cube.ts";
import { type Link, linksOf } from "./links.ts";

/** A segment, quadrilateral, hexahedron or tesseract, with its corners in the order of `cube.ts`. */
export interface Cube {
  /** Numbers that tell which corners are shared. */
  vertices: number[];
  /** `WIDTH` coordinates for each corner. */
  points: Float64Array;
  tag: number;
  /** The input's element that it is, or is part of. */
  element: number;
  /** A fibre and a sheet. Zeros are none. */
  directions?: number[];
  /** If its last axis crosses a wall: the depths at its two ends, from 0 inside to 1 outside. */
  depths?: number[];
}

export interface Patch extends Required<Cube> {
  /** Patches are numbered along a Morton curve. */
  id: number;
  /** By direction. A face without any is on the boundary. */
  links: Link[][];
}

/** A record starts with tag, element, directions and depths; then come vertices and points. */
const HEAD = 10;

function recordOf({ tag, element, directions, depths, vertices, points }: Cube): number[] {
  return [tag, element, ...directions ?? [0, 0, 0, 0, 0, 0], ...depths ?? [0, 0], ...vertices]
    .concat([...points]);
}

function rowsOf(table: ArrayLike<number>, width: number): number[][] {
  return Array.from(
    { length: table.length / width },
    (_, row) => Array.prototype.slice.call(table, row * width, (row + 1) * width),
  );
}

/** A whole record ends with each neighbour's number and vertices. */
function patchOf(dimension: number, id: number, record: Float64Array): Patch {
  const corners = 2 ** dimension, end = HEAD + corners * (1 + WIDTH);
  const vertices = [...record.subarray(HEAD, HEAD + corners)];
  let links: Link[][];
  return {
    id,
    tag: record[0],
    element: record[1],
    directions: [...record.subarray(2, 8)],
    depths: [...record.subarray(8, HEAD)],
    vertices,
    points: record.subarray(HEAD + corners, end),
    get links() {
      return links ??= linksOf(vertices, rowsOf(record.subarray(end), corners + 1));
    },
  };
}

/** The place of each cube's centre along a Morton curve. Collective. */
function mortonKeys(comm: Comm, dimension: number, cubes: Cube[]): Int32Array {
  const middle = new Array(dimension).fill(0.5);
  const centres = cubes.map(({ points }) => pointAt(points, middle).slice(0, 3));
  const bounds = globalBounds(comm, Float64Array.from(centres.flat()));
  const scale = 1023.5 / (extentOf(bounds) || 1);
  return Int32Array.from(centres, (centre) => {
    const cell = centre.map((x, axis) => (x - bounds.min[axis]) * scale);
    let key = 0;
    for (let bit = 0; bit < 30; bit++) key |= (cell[bit % 3] >> bit / 3 & 1) << bit;
    return key;
  });
}

/** For each patch, the others at its vertices. They meet at the rank that keeps the vertex. */
function neighboursOf(comm: Comm, first: number, vertices: number[][]): number[][][] {
  const all = vertices.flat(), corners = comm.max(vertices[0]?.length ?? 0);
  const keepers = Int32Array.from(all, (vertex) => vertex % comm.size);
  const rows = vertices.flatMap((own, k) => own.flatMap((vertex) => [vertex, first + k, ...own]));
  const around = new Map<number, number[]>();
  const arrived = new Route(comm, keepers).send(Float64Array.from(rows), corners + 2);
  for (const [vertex, ...patch] of rowsOf(arrived, corners + 2)) {
    around.get(vertex)?.push(...patch) ?? around.set(vertex, patch);
  }
  const lists = askForLists(comm, keepers, Float64Array.from(all), (vertex) => around.get(vertex)!);
  return vertices.map((_, k) => {
    const met = lists.slice(k * corners, (k + 1) * corners).flatMap((l) => rowsOf(l, corners + 1));
    const others = new Map(met.map((row) => [row[0], row]));
    others.delete(first + k);
    return [...others.values()];
  });
}

export class Tessellation {
  /** Rank r is home to the patches from `offsets[r]`. The last entry is their number. */
  readonly offsets: Float64Array;
  /** The patches whose home is this rank. */
  readonly own: Patch[];
  #visiting = new Map<number, Patch>();

  private constructor(
    readonly comm: Comm,
    readonly dimension: number,
    private readonly records: Float64Array[],
  ) {
    this.offsets = comm.offsets(records.length);
    this.own = records.map((record, k) => patchOf(dimension, this.offsets[comm.rank] + k, record));
  }

  /** Each rank gives some of the cubes, which must meet corner to corner. Collective. */
  static of(comm: Comm, dimension: number, cubes: Cube[]): Tessellation {
    const corners = 2 ** dimension, width = HEAD + corners * (1 + WIDTH);
    const keys = mortonKeys(comm, dimension, cubes),
      route = new Route(comm, splitCurve(comm, keys));
    const arrived = rowsOf(route.send(Float64Array.from(cubes.flatMap(recordOf)), width), width);
    // Ties go by the input's element, so that the order is the same on any number of ranks.
    const places = route.send(keys), order = [...arrived.keys()];
    order.sort((a, b) => places[a] - places[b] || arrived[a][1] - arrived[b][1]);
    const records = order.map((k) => arrived[k]);
    return Tessellation.#joined(comm, dimension, records);
  }

  static #joined(comm: Comm, dimension: number, records: number[][]): Tessellation {
    const vertices = records.map((record) => record.slice(HEAD, HEAD + 2 ** dimension));
    const neighbours = neighboursOf(comm, comm.offsets(records.length)[comm.rank], vertices);
    const whole = records.map((record, k) => Float64Array.from(record.concat(...neighbours[k])));
    return new Tessellation(comm, dimension, whole);
  }

  get count(): number {
    return this.offsets[this.comm.size];
  }

  homeOf(patch: number): number {
    return lastAtMost(this.offsets, patch);
  }

  /** The patches with these numbers. Those from other ranks are kept until the next call. Collective. */
  fetch(ids: Iterable<number>): Map<number, Patch> {
    const { comm, dimension, own, records } = this, first = this.offsets[comm.rank];
    const found = new Map<number, Patch>(), missing: number[] = [];
    for (const id of new Set(ids)) {
      const patch = own[id - first] ?? this.#visiting.get(id);
      if (patch) found.set(id, patch);
      else missing.push(id);
    }
    const homes = Int32Array.from(missing, (id) => this.homeOf(id));
    askForLists(comm, homes, Float64Array.from(missing), (id) => records[id - first])
      .forEach((record, k) => found.set(missing[k], patchOf(dimension, missing[k], record)));
    return this.#visiting = found;
  }

  /** The same patches, with a last axis that runs in time from 0 to `duration`. Collective. */
  extruded(duration: number): Tessellation {
    const records = this.own.map((patch) => {
      const top = patch.points.map((x, k) => k % WIDTH === WIDTH - 1 ? duration : x);
      const vertices = [0, 1].flatMap((end) => patch.vertices.map((vertex) => 2 * vertex + end));
      return recordOf({ ...patch, vertices, points: Float64Array.of(...patch.points, ...top) });
    });
    return Tessellation.#joined(this.comm, this.dimension + 1, records);
  }
}
