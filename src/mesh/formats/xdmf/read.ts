/** XDMF, of which each rank reads its own run of the nodes and of the cells. */
import { quoted } from "../../../input/scanner.ts";
import type { XmlElement } from "../../../input/xml.ts";
import type { Comm } from "../../../native/comm.ts";
import { evenOffsets } from "../../../native/route.ts";
import { lengthUnit } from "../../../scenario/quantities.ts";
import { type DataArray, type FileContents, KINDS } from "../../file.ts";
import { BulkXml, reporterAt } from "../bulk-xml.ts";
import type { VtkCells } from "../vtk/cells.ts";
import { type Grid, gridsIn, References, setting } from "./grids.ts";
import { Item } from "./items.ts";
import { matchCells } from "./tags.ts";
import { Topology } from "./topology.ts";

/** The items that hold the coordinates, and how many each holds for a node. */
const GEOMETRIES = new Map([
  ["xyz", [1, 3]],
  ["xy", [1, 2]],
  ["x", [1, 1]],
  ["x_y_z", [3, 1]],
  ["x_y", [2, 1]],
]);

class XdmfFile {
  readonly #xml: BulkXml;
  readonly #references: References;
  readonly #grids: Grid[];
  readonly #mesh: Grid;
  readonly #topology: Topology;
  readonly #nodes: number;
  readonly #cells: VtkCells;
  readonly #points: Float64Array;

  constructor(file: string, private readonly comm: Comm) {
    const { root } = this.#xml = new BulkXml(file);
    this.#references = new References(root);
    const grids = gridsIn(root, this.#references);
    if (grids.length === 0) {
      throw reporterAt(root).error("has no Grid with a Topology and Geometry.");
    }
    const dimensionOf = (grid: Grid): number => this.#topologyOf(grid).dimension;
    this.#mesh = grids.reduce((best, grid) => dimensionOf(grid) > dimensionOf(best) ? grid : best);
    this.#topology = this.#topologyOf(this.#mesh);
    const sharesNodes = ({ geometry }: Grid): boolean =>
      this.#itemOf(geometry).source === this.#itemOf(this.#mesh.geometry).source;
    this.#grids = grids.filter(sharesNodes);
    const rival = grids.find((grid) =>
      !grid.follows && !sharesNodes(grid) && dimensionOf(grid) === this.#topology.dimension &&
      this.#sampleOf(grid) !== this.#sampleOf(this.#mesh)
    );
    if (rival) throw reporterAt(rival.element).error("is a second mesh. A file should hold one.");
    [this.#nodes, this.#points] = this.#readPoints(this.#mesh.geometry);
    this.#cells = this.#topology.read(...this.#share(this.#topology.count), this.#nodes);
  }

  get contents(): FileContents {
    // A later frame takes the place of an earlier one.
    const arrays = new Map<string, DataArray>();
    for (const grid of this.#grids) {
      for (const element of grid.attributes) {
        const array = this.#arrayOf(grid, element);
        if (array) arrays.set(`${array.on} ${array.name}`, array);
      }
    }
    const { elements } = this.#cells.list;
    return { unit: this.#unit(), points: this.#points, ...elements, arrays: [...arrays.values()] };
  }

  /** XDMF has no unit, but Rheobase's own files state one. */
  #unit(): FileContents["unit"] {
    return lengthUnit.safeParse(setting(this.#mesh.geometry, "Units")).data;
  }

  /** Enough to tell another mesh from a copy, of which DOLFIN writes one with each function. */
  #sampleOf({ geometry }: Grid): string {
    const item = this.#itemOf(geometry).checked();
    return `${item.count} ${item.read(0, Math.min(item.count, 100))}`;
  }

  #share(total: number): [first: number, end: number] {
    const { rank, size } = this.comm, offsets = evenOffsets(total, size);
    return [offsets[rank], offsets[rank + 1]];
  }

  #readShare(item: Item, rows: number, width: number): Float64Array {
    const [first, end] = this.#share(rows);
    return item.read(first * width, end * width);
  }

  #itemOf(parent: XmlElement, position = 0): Item {
    const element = this.#references.children(parent, "DataItem")[position];
    if (element) return new Item(this.#xml, element);
    throw reporterAt(parent).error(`<${parent.name}> lacks a DataItem.`);
  }

  #topologyOf({ topology }: Grid): Topology {
    return new Topology(topology, this.#itemOf(topology));
  }

  #readPoints(geometry: XmlElement): [nodes: number, points: Float64Array] {
    const type = setting(geometry, "GeometryType", "Type") ?? "xyz";
    const [count, usual] = GEOMETRIES.get(type) ?? [];
    if (!count) {
      throw reporterAt(geometry).error(`a geometry of type ${quoted(type)} cannot be read.`);
    }
    const items = Array.from({ length: count }, (_, k) => this.#itemOf(geometry, k).checked());
    const [{ shape }] = items, width = count === 1 && shape.length === 2 ? shape[1] : usual;
    const nodes = items[0].count / width;
    if (
      width > 3 || !Number.isInteger(nodes) || items.some((item) => item.count !== nodes * width)
    ) {
      throw items[0].error(`${shape.join(" × ")} numbers do not make a geometry of type ${type}.`);
    }
    const [first, end] = this.#share(nodes), points = new Float64Array(3 * (end - first));
    items.forEach((item, axis) => {
      const read = this.#readShare(item, nodes, width);
      for (let node = 0; node < end - first; node++) {
        for (let k = 0; k < width; k++) points[3 * node + axis + k] = read[node * width + k];
      }
    });
    return [nodes, points];
  }

  #arrayOf(grid: Grid, element: XmlElement): DataArray | undefined {
    const { comm } = this, centre = setting(element, "Center") ?? "node";
    if ((centre !== "node" && centre !== "cell") || setting(element, "ItemType")) return undefined;
    const name = element.attributes.get("Name") ?? "", item = this.#itemOf(element);
    const topology = this.#topologyOf(grid), own = this.#topology;
    const rows = centre === "node" ? this.#nodes : topology.count, width = item.count / rows;
    const read = (): Float64Array => {
      if (Number.isInteger(width) && width >= 1) return this.#readShare(item, rows, width);
      throw item.error(`${quoted(name)} has ${item.count} numbers for ${rows} ${centre}s.`);
    };
    const array = { name, width: Math.ceil(width) };
    if (centre === "node") return { ...array, on: "points", values: () => comm.agree(read) };
    const isTags = typeof item.source === "string" && /\/Mesh(Tags|Function)\//.test(item.source);
    if (topology.item.source === own.item.source) {
      const values = () => comm.agree(() => this.#cells.perElement(read(), width));
      return { ...array, on: "cells", isTags, values };
    }
    // Tags on facets have no use here.
    if (!own.uniform || topology.uniform?.type !== own.uniform.type) return undefined;
    const values = (): Float64Array => {
      const listed = comm.agree(() => {
        const cells = topology.read(...this.#share(rows), this.#nodes);
        return { ...cells.list.elements, values: cells.perElement(read(), width), width };
      });
      const { kinds, corners } = this.#cells.list.elements;
      return matchCells(comm, KINDS[comm.max(kinds[0] ?? 0)].corners, corners, listed);
    };
    return { ...array, on: "cells", isTags: true, values };
  }
}

/** This rank's part. Its arrays give this rank's rows. Collective, as is reading those. */
export function readXdmf(file: string, comm: Comm): FileContents {
  return comm.agree(() => new XdmfFile(file, comm).contents);
}
