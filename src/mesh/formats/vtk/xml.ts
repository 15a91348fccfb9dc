/** VTK's XML files: `.vtu` for unstructured grids, and `.vtp` for polygonal data. */
import { childrenNamed, type XmlElement } from "../../../input/xml.ts";
import { release } from "../../../native/memory.ts";
import type { DataArray, FileContents } from "../../file.ts";
import { BulkXml, reporterAt } from "../bulk-xml.ts";
import { columnsOf } from "../elements.ts";
import { countOf, isNumeric, VtkArrays } from "./arrays.ts";
import { VTK, VtkCells } from "./cells.ts";

/** The lists of cells in the order in which they are numbered, and the type that each implies. */
const LISTS: [name: string, type?: number][] = [
  ["Cells"],
  ["Verts", VTK.vertices],
  ["Lines", VTK.polyline],
  ["Polys", VTK.polygon],
  ["Strips", VTK.strip],
];

function pieceOf(root: XmlElement): XmlElement {
  const grid = root.children.find(({ name }) => name === "UnstructuredGrid" || name === "PolyData");
  if (!grid) throw reporterAt(root).error("should hold an UnstructuredGrid or PolyData.");
  const pieces = childrenNamed(grid, "Piece");
  if (pieces.length === 1) return pieces[0];
  // Pieces do not share nodes, so a wave would stop where they meet.
  throw reporterAt(grid).error(
    `has ${pieces.length} pieces. Merge them, and their nodes, into one.`,
  );
}

function arraysIn(piece: XmlElement, section: string): XmlElement[] {
  return childrenNamed(piece, section).flatMap((found) => childrenNamed(found, "DataArray"));
}

function arrayIn(piece: XmlElement, section: string, name?: string): XmlElement {
  const array = arraysIn(piece, section)
    .find(({ attributes }) => !name || attributes.get("Name") === name);
  if (array) return array;
  throw reporterAt(piece).error(`<${section}> has no array${name ? ` "${name}"` : ""}.`);
}

function readPoints(piece: XmlElement, data: VtkArrays): Float64Array {
  const array = arrayIn(piece, "Points"), width = countOf(array, "NumberOfComponents", 3);
  if (width < 1 || width > 3) {
    throw reporterAt(array).error(`a point cannot have ${width} numbers.`);
  }
  return columnsOf(data.read(array, width * countOf(piece, "NumberOfPoints")), width, 0, width, 3);
}

function readCells(piece: XmlElement, data: VtkArrays, points: Float64Array): VtkCells {
  const lists = LISTS.flatMap(([name, type]) => {
    const count = countOf(piece, `NumberOf${name}`, 0);
    if (count === 0) return [];
    const offsets = arrayIn(piece, name, "offsets"), ends = data.read(offsets, count);
    const size = ends[count - 1];
    if (!Number.isInteger(size) || size < 0) {
      throw reporterAt(offsets).error(`the last offset cannot be ${size}.`);
    }
    const table = data.read(arrayIn(piece, name, "connectivity"), size);
    return [{ ends, table, types: type ?? data.read(arrayIn(piece, name, "types"), count) }];
  });
  const total = lists.reduce((sum, { ends }) => sum + ends.length, 0);
  const cells = new VtkCells(total, points.length / 3, reporterAt(piece), { points });
  for (const { ends, table, types } of lists) {
    for (let cell = 0; cell < ends.length; cell++) {
      const type = typeof types === "number" ? types : types[cell];
      cells.add(type, table, cell ? ends[cell - 1] : 0, ends[cell]);
    }
    release(ends, table);
  }
  return cells;
}

export function readVtkXml(file: string): FileContents {
  const xml = new BulkXml(file), piece = pieceOf(xml.root), data = new VtkArrays(xml);
  const points = readPoints(piece, data), cells = readCells(piece, data, points);
  const arraysOn = (on: DataArray["on"], section: string): DataArray[] =>
    arraysIn(piece, section).filter(isNumeric).map((array) => {
      const width = countOf(array, "NumberOfComponents", 1);
      const values = (): Float64Array =>
        on === "points"
          ? data.read(array, width * points.length / 3)
          : cells.perElement(data.read(array, width * cells.count), width);
      return { name: array.attributes.get("Name") ?? "", on, width, values };
    });
  const arrays = [...arraysOn("cells", "CellData"), ...arraysOn("points", "PointData")];
  return { points, ...cells.list.elements, arrays };
}
