/** Meshes of segments, quadrilaterals or hexahedra, each the multilinear image of a unit cube. */
import type { Comm } from "../../native/comm.ts";
import { pickRows } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Elements, Mesh } from "../mesh.ts";
import type { Move } from "../slices.ts";

/**
 * Some of a mesh's blocks. Each is complete in itself, so that it may be sent to any rank. It has
 * 2ᵈ `corners`, by their global numbers; bit k of a corner's position is a step along axis k.
 */
export interface Blocks extends Elements {
  comm: Comm;
  /** Every number of a node or a block is below these. */
  total: Mesh["total"];
  ids: Int32Array;
  /** In mm, for each corner of each block. */
  points: Float64Array;
}

/** The blocks that a mesh's simplices were cut from, before any refinement. */
export type BlockSource =
  & ({ grid: Grid } | { read(): Blocks })
  & {
    /** The tag of an element at `centre`, once the scenario's layers and regions are laid on. */
    tagAt?(centre: Vector, tag: number): number;
  };

/** A box from the origin, whose nodes are numbered with x fastest. */
export interface Grid {
  lengths: number[];
  cells: number[];
}

/** Passes every table through `move`. */
export function mapBlocks(blocks: Blocks, move: Move): Blocks {
  const { ids, corners, points, tags, fibres, sheets } = blocks, width = 2 ** blocks.dimension;
  return {
    ...blocks,
    ids: move(ids, 1),
    corners: move(corners, width),
    points: move(points, 3 * width),
    tags: move(tags, 1),
    fibres: fibres && move(fibres, 3),
    sheets: sheets && move(sheets, 3),
  };
}

export function pickBlocks(blocks: Blocks, picked: Int32Array): Blocks {
  return mapBlocks(blocks, (table, width) => pickRows(table, picked, width));
}

/** Each block's centre. */
export function centresOf({ dimension, ids, points }: Blocks): Float64Array {
  const width = 2 ** dimension, centres = new Float64Array(3 * ids.length);
  for (let k = 0; k < points.length; k++) {
    centres[3 * (k / (3 * width) | 0) + k % 3] += points[k] / width;
  }
  return centres;
}

/** For each point of a lattice with `places` along each axis, the weight of each corner there. */
export function cornerWeights(dimension: number, places: number[]): Float64Array {
  const width = 2 ** dimension, count = places.length;
  return new Float64Array(width * count ** dimension).map((_, at) => {
    let weight = 1;
    for (let axis = 0, rest = at >> dimension; axis < dimension; axis++) {
      weight *= at >> axis & 1 ? places[rest % count] : 1 - places[rest % count];
      rest = rest / count | 0;
    }
    return weight;
  });
}

/** A block from the origin `low`, in a grid's positions, that is `stride` cells wide. */
function placeInGrid(blocks: Blocks, block: number, grid: Grid, low: number[], stride: number) {
  const { lengths, cells } = grid, width = 2 ** cells.length;
  for (let k = block * width; k < (block + 1) * width; k++) {
    for (let axis = 0, step = 1; axis < cells.length; step *= cells[axis++] + 1) {
      const at = low[axis] + stride * (k >> axis & 1);
      blocks.corners[k] += at * step;
      blocks.points[3 * k + axis] = lengths[axis] * at / cells[axis];
    }
  }
}

/** An even share of a grid's cells, joined `stride` at a time along each axis. */
export function gridBlocks(comm: Comm, grid: Grid, stride: number): Blocks {
  const { cells } = grid, dimension = cells.length, counts = cells.map((count) => count / stride);
  const elements = counts.reduce((a, b) => a * b), nodes = cells.reduce((a, b) => a * (b + 1), 1);
  const [first, end] = [0, 1].map((k) => Math.floor(elements * (comm.rank + k) / comm.size));
  const ids = new Int32Array(end - first).map((_, k) => first + k);
  const blocks = {
    comm,
    dimension,
    total: { nodes, elements },
    ids,
    corners: new Int32Array(ids.length << dimension),
    points: new Float64Array(3 * ids.length << dimension),
    tags: new Int32Array(ids.length),
  };
  const low = [0, 0, 0];
  ids.forEach((rest, block) => {
    for (let axis = 0; axis < dimension; rest = rest / counts[axis++] | 0) {
      low[axis] = stride * (rest % counts[axis]);
    }
    placeInGrid(blocks, block, grid, low, stride);
  });
  return blocks;
}
