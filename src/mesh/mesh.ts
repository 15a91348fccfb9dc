/** A mesh of segments, triangles, tetrahedra or voxels, spread over the ranks. */
import type { Comm } from "../native/comm.ts";
import type { GhostSources } from "../native/halo.ts";
import type { Vector } from "../scenario/quantities.ts";
import type { Bounds } from "../scenario/shapes.ts";
import type { BlockSource } from "./blocks/blocks.ts";

/** What each element carries. */
export interface Elements {
  /** 1, 2 or 3. Whatever it is, points have three coordinates. */
  dimension: number;
  /** `dimension + 1` nodes for each element. */
  corners: Int32Array;
  tags: Int32Array;
  /** Three components for each element, of any length. */
  fibres?: Float32Array;
  sheets?: Float32Array;
}

/**
 * A run of the nodes and a run of the elements, both in the input's order; the runs of successive
 * ranks follow one another, and may be empty. Corners are global node numbers.
 */
export interface MeshSlice extends Elements {
  /** In mm. */
  points: Float64Array;
}

/** From 0 at the endocardium to 1 at the epicardium, and from 0 at the apex to 1 at the base. */
export const COORDINATES = ["transmural", "apicobasal"] as const;

/** This rank's share of the nodes that a refinement added, by their global numbers. */
export interface Offspring {
  ids: Int32Array;
  /** For each, the two nodes that it lies halfway between. */
  parents: Int32Array;
}

/** A regular grid of nodes. */
export interface Lattice {
  /** The nodes along each of three axes: 1 beyond the mesh's dimension. */
  counts: number[];
  /** Three rows of four, which take a node's indices and a 1 to its position in mm. */
  affine: number[][];
}

/**
 * One rank's part: the nodes that it owns, every element that touches one of them, and those
 * elements' other nodes as ghosts. So a rank assembles its rows without communication. Corners
 * count owned nodes and then ghosts. A node that is in no element has no owner.
 */
export interface Mesh extends Elements {
  comm: Comm;
  /** Over all ranks. Nodes without an owner count too. */
  total: { nodes: number; elements: number };
  owned: number;
  /** In mm. */
  points: Float64Array;
  /** The number that each node has in the input. */
  ids: Int32Array;
  elementIds: Int32Array;
  ghosts: GhostSources;
  /**
   * With this the elements are its voxels, with 2, 4 or 8 corners in VTK's order from the lowest.
   * Each is then on one rank only, which owns that corner.
   */
  lattice?: Lattice;
  /** What each refinement added, from the first. */
  refinements?: Offspring[];
  /** Each gives its values at the owned nodes of this mesh or of a part of it. Collective. */
  coordinates?: Partial<Record<typeof COORDINATES[number], (part: Mesh) => Float64Array>>;
  /** Where they follow a formula: stores the fibre and sheet at a point as those of an element. */
  directionsAt?(point: Vector, into: Pick<Elements, "fibres" | "sheets">, element: number): void;
  /** If all its simplices were cut from quadrilaterals or hexahedra. */
  blocks?: BlockSource;
  /** If it adds nodes to another mesh: that, and the way from its owned values to these. */
  parent?: { mesh: Mesh; carry(values: Float64Array): Float64Array };
}

/** How many corners each element has. */
export function widthOf({ dimension, lattice }: Pick<Mesh, "dimension" | "lattice">): number {
  return lattice ? 2 ** dimension : dimension + 1;
}

/** The positions below `count` at which `test` holds. */
export function positionsWhere(count: number, test: (position: number) => boolean): Int32Array {
  let found = 0;
  for (let i = 0; i < count; i++) if (test(i)) found++;
  const positions = new Int32Array(found);
  for (let i = 0, next = 0; next < found; i++) if (test(i)) positions[next++] = i;
  return positions;
}

/** The elements for which this rank speaks, so that each is counted once. */
export function ownElements(mesh: Mesh): Int32Array {
  const { corners, owned, tags } = mesh, width = widthOf(mesh);
  return positionsWhere(tags.length, (element) => corners[element * width] < owned);
}

/** Stores an element's centre in `centre`, and returns that. */
export function centreOf(mesh: Mesh, element: number, centre: Vector) {
  const { corners, points } = mesh, width = widthOf(mesh);
  for (let axis = 0; axis < 3; axis++) {
    let sum = 0;
    for (let k = 0; k < width; k++) sum += points[3 * corners[element * width + k] + axis];
    centre[axis] = sum / width;
  }
  return centre;
}

/** The box around some points. */
export function boundsOfPoints(points: Float64Array): Bounds {
  const min = [Infinity, Infinity, Infinity], max = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < points.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], points[i + axis]);
      max[axis] = Math.max(max[axis], points[i + axis]);
    }
  }
  return { min, max };
}

/** The box around the points of all ranks. Collective. */
export function globalBounds(comm: Comm, points: Float64Array): Bounds {
  const { min, max } = boundsOfPoints(points);
  return {
    min: [...comm.reduce("min", Float64Array.from(min))],
    max: [...comm.reduce("max", Float64Array.from(max))],
  };
}

/** The length of the longest side. */
export function extentOf({ min, max }: Bounds): number {
  return Math.max(...max.map((end, axis) => end - min[axis]));
}

/** The tags that occur on any rank, ascending. Collective. */
export function globalTags({ comm, tags }: Pick<Mesh, "comm" | "tags">): number[] {
  const seen = new Set<number>();
  for (let e = 0; e < tags.length; e++) if (tags[e] !== tags[e - 1]) seen.add(tags[e]);
  const left = [...seen].sort((a, b) => b - a), all: number[] = [];
  for (let tag; (tag = comm.min(left.at(-1) ?? Infinity)) < Infinity;) {
    all.push(tag);
    if (left.at(-1) === tag) left.pop();
  }
  return all;
}
