/** The nodes of a leaf's block, numbered with the first axis fastest. */
import { directionOf, forEachIndex } from "../../mesh/forest/cube.ts";
import { type Bud, nodesOf } from "../../mesh/forest/leaf.ts";
import type { Team } from "../../native/comm.ts";

export interface Block {
  /** Each node's place along the axes. */
  indices: number[][];
  /** The direction of the face, edge or corner that each node lies inside. */
  directions: Uint8Array;
}

const blocks = new Map<number, Block>();

export function blockOf(dimension: number, cells: number): Block {
  const name = 8 * cells + dimension;
  if (!blocks.has(name)) {
    const indices: number[][] = [];
    forEachIndex(dimension, cells + 1, (at) => indices.push([...at]));
    const sides = (at: number[]): number[] => at.map((i) => Number(i === cells) - Number(i === 0));
    blocks.set(name, {
      indices,
      directions: Uint8Array.from(indices, (at) => directionOf(sides(at))),
    });
  }
  return blocks.get(name)!;
}

/** Blocks that lie end to end, whether or not they are glued. */
export interface Blocks {
  readonly team: Team;
  readonly forest: { dimension: number };
  /** For each block: its cells; and its first node, which end with their number. */
  readonly cells: Int32Array;
  readonly firsts: Int32Array;
  /** A zero for each node. */
  blocks(): Float64Array;
}

export function blocksOf(team: Team, dimension: number, leaves: Pick<Bud, "cells">[]): Blocks {
  const cells = Int32Array.from(leaves, ({ cells }) => cells);
  const firsts = new Int32Array(cells.length + 1);
  leaves.forEach((leaf, k) => firsts[k + 1] = firsts[k] + nodesOf(dimension, leaf));
  const blocks = (): Float64Array => new Float64Array(firsts[cells.length]);
  return { team, forest: { dimension }, cells, firsts, blocks };
}

export type NodeVisitor = (node: number, weight: number) => void;

/** Visits the nodes that interpolate a block at `place`, which counts its cells. */
export function interpolate(cells: number, place: number[], visit: NodeVisitor): void {
  let first = 0, between = 0;
  for (let axis = place.length - 1; axis >= 0; axis--) {
    const cell = Math.floor(place[axis]);
    first = first * (cells + 1) + cell;
    if (place[axis] > cell) between |= 1 << axis;
  }
  for (let corner = 0; corner <= between; corner++) {
    if (corner & ~between) continue;
    let node = first, weight = 1;
    for (let axis = 0, stride = 1; between >> axis; axis++, stride *= cells + 1) {
      const share = place[axis] - Math.floor(place[axis]), upper = corner >> axis & 1;
      weight *= upper ? share : 1 - share;
      node += upper * stride;
    }
    visit(node, weight);
  }
}
