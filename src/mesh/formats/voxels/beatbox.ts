/** BeatBox's `.bbg`: rows of three indices, a status and a fibre. */
import { InputError } from "../../../input/error.ts";
import { pickRows } from "../../../native/route.ts";
import { type FileContents, heldArray } from "../../file.ts";
import { positionsWhere } from "../../mesh.ts";
import { columnsOf } from "../elements.ts";
import { readTable, scanWithCommas } from "../rows.ts";
import { alongAxes, voxelMesh } from "./lattice.ts";

/** A voxel has sides of 1, and its centre at its indices. Status 0 is not tissue. */
export function readBeatBox(file: string): FileContents {
  using text = scanWithCommas(file);
  const width = text.wordsLeft();
  let column = 0;
  const { values } = readTable(text, (value) => {
    if (column++ % width >= 4 || Number.isInteger(value)) return;
    throw text.error(`expected a whole number, found ${value}.`);
  });
  if (width !== 4 && width !== 7) {
    const problem = `a row should be "i j k status fx fy fz", but has ${width} numbers.`;
    throw new InputError(problem, { file });
  }
  const tissue = positionsWhere(values.length / width, (row) => values[row * width + 3] !== 0);
  const rows = pickRows(values, tissue, width);
  const arrays = [{
    ...heldArray("status", "cells", 1, columnsOf(rows, width, 3, 1)),
    isTags: true,
  }];
  return {
    ...voxelMesh(columnsOf(rows, width, 0, 3), alongAxes([1, 1, 1]), file),
    arrays: width === 7
      ? [...arrays, heldArray("fibres", "cells", 3, columnsOf(rows, width, 4, 3))]
      : arrays,
  };
}
