/** XDMF's cells, a run of them at a time. */
import { quoted } from "../../../input/scanner.ts";
import type { XmlElement } from "../../../input/xml.ts";
import { release } from "../../../native/memory.ts";
import { reporterAt } from "../bulk-xml.ts";
import { nodesOfType, VTK, VtkCells } from "../vtk/cells.ts";
import { setting } from "./grids.ts";
import type { Item } from "./items.ts";

/** Each type's names, its number in a mixed topology, its dimension and its number in VTK. */
const TYPES: [names: RegExp, code: number, dimension: number, vtk: number][] = [
  [/^polyvertex$/, 1, 0, VTK.vertices],
  [/^polyline$/, 2, 1, VTK.polyline],
  [/^polygon$/, 3, 2, VTK.polygon],
  [/^triangle$/, 4, 2, 5],
  [/^quadrilateral$/, 5, 2, 9],
  [/^tetrahedron$/, 6, 3, 10],
  [/^pyramid$/, 7, 3, 14],
  [/^wedge$/, 8, 3, 13],
  [/^hexahedron$/, 9, 3, 12],
  [/^edge_3$/, 34, 1, 21],
  [/^quad(rilateral)?_9$/, 35, 2, 28],
  [/^tri(angle)?_6$/, 36, 2, 22],
  [/^quad(rilateral)?_8$/, 37, 2, 23],
  [/^tet(rahedron)?_10$/, 38, 3, 24],
  [/^pyramid_13$/, 39, 3, 27],
  [/^wedge_15$/, 40, 3, 26],
  [/^wedge_18$/, 41, 3, 32],
  [/^hex(ahedron)?_20$/, 48, 3, 25],
  [/^hex(ahedron)?_24$/, 49, 3, 33],
  [/^hex(ahedron)?_27$/, 50, 3, 29],
];
const BY_CODE = new Map(TYPES.map(([, code, , vtk]) => [code, vtk]));
/** Numbers are read this many at a time, which bounds the memory that it takes. */
const CHUNK = 1 << 22;

export class Topology {
  /** Of cells. */
  readonly count: number;
  /** A mixed topology is taken for a solid. */
  readonly dimension: number;
  /** VTK's type and the nodes of each cell. Absent if it is mixed. */
  readonly uniform?: { type: number; width: number };
  readonly #base: number;

  constructor(element: XmlElement, readonly item: Item) {
    const at = reporterAt(element), name = setting(element, "TopologyType", "Type") ?? "";
    const stated = Number(setting(element, "NumberOfElements", "Dimensions")?.split(/\s/)[0]);
    this.#base = Number(setting(element, "BaseOffset") ?? 0);
    if (name === "mixed") {
      this.dimension = 3;
      this.count = Number.isNaN(stated) ? this.#walk(Infinity, () => {}) : stated;
      if (Number.isInteger(this.count) && this.count >= 0 && 2 * this.count <= item.count) return;
    } else {
      const [, , dimension, type] = TYPES.find(([names]) => names.test(name)) ?? [];
      if (!type) throw at.error(`a topology of type ${quoted(name)} cannot be read.`);
      const width = nodesOfType(type) ??
        Number(setting(element, "NodesPerElement") ?? item.shape[1] ?? dimension! + 1);
      [this.dimension, this.uniform] = [dimension!, { type, width }];
      this.count = item.count / width;
      const fits = Number.isInteger(this.count) && Number.isInteger(width) && width > 0 &&
        (item.shape.length === 1 || item.shape.at(-1) === width);
      if (fits && (Number.isNaN(stated) || stated === this.count)) return;
    }
    const sizes = item.shape.join(" × ");
    throw at.error(`${sizes} numbers do not make ${stated || "whole"} cells of type ${name}.`);
  }

  /** The cells from `first` up to `end`, in a mesh of `nodes`. */
  read(first: number, end: number, nodes: number): VtkCells {
    const { item, uniform } = this;
    item.checked();
    const cells = new VtkCells(end - first, nodes, item, { first });
    const add = (type: number, table: Float64Array, start: number, stop: number): void => {
      for (let k = start; this.#base !== 0 && k < stop; k++) table[k] -= this.#base;
      cells.add(type, table, start, stop);
    };
    if (!uniform) {
      const walked = this.#walk(end, (cell, type, table, start, stop) => {
        if (cell >= first) add(type, table, start, stop);
      });
      if (walked < end) throw item.error(`ends after ${walked} of ${this.count} cells.`);
      return cells;
    }
    const { type, width } = uniform, step = Math.ceil(CHUNK / width);
    for (let cell = first; cell < end; cell += step) {
      const table = item.read(cell * width, Math.min(cell + step, end) * width);
      for (let at = 0; at < table.length; at += width) add(type, table, at, at + width);
      release(table);
    }
    return cells;
  }

  /** Where a mixed cell starts is known only by passing all before it. Returns how many it met. */
  #walk(
    end: number,
    visit: (cell: number, type: number, table: Float64Array, start: number, stop: number) => void,
  ): number {
    const item = this.item.checked();
    let cell = 0;
    for (let offset = 0; cell < end && offset < item.count;) {
      const table = item.read(offset, Math.min(offset + CHUNK, item.count));
      let at = 0;
      while (cell < end && at + 1 < table.length) {
        const type = BY_CODE.get(table[at]);
        if (!type) {
          throw item.error(`cell ${cell} has the type ${table[at]}, which cannot be read.`);
        }
        const fixed = nodesOfType(type), start = at + (fixed ? 1 : 2);
        const stop = start + (fixed ?? table[at + 1]);
        if (!(stop > start && stop <= table.length)) break;
        visit(cell++, type, table, start, stop);
        at = stop;
      }
      if (at === 0) throw item.error(`cell ${cell} is cut short.`);
      offset += at;
      release(table);
    }
    return cell;
  }
}
