/** The nodes of a leaf's block, numbered with the first axis fastest. */
import { directionOf, forEachIndex } from "../../mesh/forest/cube.ts";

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
