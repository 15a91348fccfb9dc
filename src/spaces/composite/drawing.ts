/** Meshes of simplices that show voxels, numbered alike on any number of ranks. */
import { SIMPLICES } from "../../mesh/box.ts";
import { distribute, type Partition } from "../../mesh/distribute.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Comm } from "../../native/comm.ts";
import { evenOffsets, RemoteRows } from "../../native/route.ts";
import type { Vector } from "../../scenario/quantities.ts";
import type { Canvas } from "./body/canvas.ts";
import type { Grid } from "./grid.ts";
import { addressOf } from "./links.ts";

/** Simplices as lists of a voxel's corners. Bit k of a corner is a step along axis k. */
export type Pieces = number[][];

export const TETRAHEDRA: Pieces = SIMPLICES[3];

/** What is to be drawn of one canvas. */
export interface Layer {
  canvas: Canvas;
  /** 1 for the owned nodes that are corners of a piece. */
  used: ArrayLike<number>;
  piecesOf(voxel: number): Pieces;
}

/** Where each owned node's `count` things begin, with x fastest, and their total. Collective. */
function numbering(grid: Grid, count: (node: number) => number, first: number) {
  const [, ny, nz] = grid.counts, lines = new Float64Array(ny * nz), numbers = grid.vector();
  grid.forEach((node, _, j, k) => lines[j + ny * k] += count(node));
  let end = first;
  grid.crew.comm.reduce("sum", lines).forEach((own, line) => [lines[line], end] = [end, end + own]);
  grid.forEach((node, _, j, k) => {
    numbers[node] = lines[j + ny * k];
    lines[j + ny * k] += count(node);
  });
  return { numbers: grid.share(numbers), end };
}

/** The way for rows with these `numbers` into even shares of a table. Collective. */
function shareOf(comm: Comm, total: number, numbers: number[]) {
  const offsets = evenOffsets(total, comm.size), rows = offsets[comm.rank + 1] - offsets[comm.rank];
  return { offsets, rows, remote: new RemoteRows(comm, offsets, new Int32Array(numbers)) };
}

/**
 * The layers as one mesh, and each owned node's address in the layers' vectors laid end to end.
 * Collective.
 */
export function draw(
  layers: Layer[],
  dimension: number,
  partition?: Partition,
): { mesh: Mesh; homes: Float64Array } {
  const { comm } = layers[0].canvas.grid.crew, width = dimension + 1, point: Vector = [0, 0, 0];
  const nodeIds: number[] = [], points: number[] = [], homes: number[] = [];
  const elementIds: number[] = [], corners: number[] = [], tags: number[] = [];
  const total = { nodes: 0, elements: 0 };
  let firstIndex = 0;
  for (const { canvas, used, piecesOf } of layers) {
    const { grid } = canvas, offsets = grid.corners;
    const nodes = numbering(grid, (node) => Math.sign(used[node]), total.nodes);
    const elements = numbering(grid, (voxel) => piecesOf(voxel).length, total.elements);
    [total.nodes, total.elements] = [nodes.end, elements.end];
    grid.forEach((node, i, j, k) => {
      if (!used[node]) return;
      nodeIds.push(nodes.numbers[node]);
      points.push(...canvas.place(i, j, k, point));
      homes.push(addressOf(comm.rank, firstIndex + node));
    });
    canvas.forEach((voxel) =>
      piecesOf(voxel).forEach((piece, number) => {
        elementIds.push(elements.numbers[voxel] + number);
        tags.push(canvas.tags[voxel]);
        for (const corner of piece) corners.push(nodes.numbers[voxel + offsets[corner]]);
      })
    );
    firstIndex += grid.size;
  }
  const nodes = shareOf(comm, total.nodes, nodeIds),
    cells = shareOf(comm, total.elements, elementIds);
  const mesh = distribute(comm, {
    dimension,
    points: nodes.remote.write(new Float64Array(3 * nodes.rows), new Float64Array(points), 3),
    corners: cells.remote.write(new Int32Array(width * cells.rows), new Int32Array(corners), width),
    tags: cells.remote.write(new Int32Array(cells.rows), new Int32Array(tags)),
  }, partition);
  const byNumber = nodes.remote.write(new Float64Array(nodes.rows), new Float64Array(homes));
  const owned = mesh.ids.subarray(0, mesh.owned);
  return { mesh, homes: new RemoteRows(comm, nodes.offsets, owned).read(byNumber) };
}
