/** MonoAlg3D's `.alg`: rows of a voxel's centre, half its sides, and any further columns. */
import { InputError } from "../../../input/error.ts";
import { pickRows } from "../../../native/route.ts";
import type { DataArray, FileContents } from "../../file.ts";
import { boundsOfPoints } from "../../mesh.ts";
import { columnsOf } from "../elements.ts";
import { readTable, scanWithCommas } from "../rows.ts";
import { alongAxes, voxelMesh } from "./lattice.ts";

/** In voxels. Coordinates are often written with only six digits. */
const SLACK = 0.05;
/** Four levels of adaptive refinement, if every voxel but a few were of the coarsest. */
const MOST_PIECES = 8 ** 4;

/** Each voxel's first index and its length in the smallest voxels, along each axis. */
interface Grid {
  starts: Float64Array;
  lengths: Float64Array;
  sides: number[];
  origin: number[];
}

/** The grid that the voxels lie on, or the first that is off it. */
function gridOf(centres: Float64Array, halves: Float64Array): Grid | number {
  const lows = centres.map((centre, k) => centre - halves[k]), { min } = boundsOfPoints(lows);
  const sides = boundsOfPoints(halves).min.map((half) => 2 * half);
  const starts = lows.map((low, k) => (low - min[k % 3]) / sides[k % 3]);
  const lengths = halves.map((half, k) => 2 * half / sides[k % 3]);
  const isWhole = (value: number): boolean => Math.abs(value - Math.round(value)) <= SLACK;
  const off = starts.findIndex((start, k) => !isWhole(start) || !isWhole(lengths[k]));
  if (off >= 0) return Math.floor(off / 3);
  const origin = min.map((low, axis) => low + sides[axis] / 2);
  return { starts: starts.map(Math.round), lengths: lengths.map(Math.round), sides, origin };
}

/** Cuts every voxel into the smallest, since hanging nodes would not conduct. */
function piecesOf({ starts, lengths }: Grid, file: string) {
  let total = 0;
  for (let k = 0; k < lengths.length; k += 3) total += lengths[k] * lengths[k + 1] * lengths[k + 2];
  if (total > Math.max(lengths.length / 3, Math.min(MOST_PIECES * lengths.length / 3, 2 ** 23))) {
    throw new InputError(`would have ${total} voxels if all were of its smallest size.`, { file });
  }
  const indices = new Float64Array(3 * total), rows = new Int32Array(total);
  for (let at = 0, piece = 0; at < starts.length; at += 3) {
    const wide = lengths[at], deep = lengths[at + 1];
    for (let k = 0; k < wide * deep * lengths[at + 2]; k++, piece++) {
      indices[3 * piece] = starts[at] + k % wide;
      indices[3 * piece + 1] = starts[at + 1] + Math.floor(k / wide) % deep;
      indices[3 * piece + 2] = starts[at + 2] + Math.floor(k / (wide * deep));
      rows[piece] = at / 3;
    }
  }
  return { indices, rows };
}

export function readMonoAlg(file: string): FileContents {
  using text = scanWithCommas(file);
  const width = text.wordsLeft();
  let column = 0;
  const { values } = readTable(text, (value) => {
    if (Math.floor(column++ % width / 3) !== 1 || value > 0) return;
    throw text.error(`a voxel cannot have a side of ${value}. Is there a decimal comma?`);
  });
  if (width < 6) {
    throw new InputError(`a row should have at least 6 numbers, not ${width}.`, { file, line: 1 });
  }
  const centres = columnsOf(values, width, 0, 3), halves = columnsOf(values, width, 3, 3);
  const usual = gridOf(centres, halves);
  // One of MonoAlg3D's writers gives whole sides. Taken as halves, they overlap.
  const grid = typeof usual === "number" ? gridOf(centres, halves.map((side) => side / 2)) : usual;
  if (typeof grid === "number") {
    throw new InputError(`voxel ${Number(usual) + 1} is off the grid of the others.`, { file });
  }
  const { indices, rows } = piecesOf(grid, file), arrays: DataArray[] = [];
  for (const size of [1, 3]) {
    for (let first = 6; first + size <= width; first++) {
      arrays.push({
        name: size === 1 ? `column${first + 1}` : `columns${first + 1}-${first + 3}`,
        on: "cells",
        width: size,
        values: () => pickRows(columnsOf(values, width, first, size), rows, size),
      });
    }
  }
  const notes = rows.length > centres.length / 3
    ? [`${file} has voxels of several sizes. All are cut to the smallest, giving ${rows.length}.`]
    : [];
  const mesh = voxelMesh(indices, alongAxes(grid.sides, grid.origin), file);
  return { unit: "um", ...mesh, arrays, notes };
}
