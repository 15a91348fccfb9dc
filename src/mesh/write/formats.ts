/** A whole mesh, written by one process. */
import { parse } from "node:path";
import { Comm } from "../../native/comm.ts";
import { Hdf5Writer } from "../../native/hdf5.ts";
import { KIND, KINDS, type MeshFile } from "../file.ts";
import { quoted } from "./bytes.ts";
import { type VtuArray, VtuLayout } from "./vtu.ts";

/** Numbers for each node or each element, under a name. */
export interface Column {
  name: string;
  on: "nodes" | "elements";
  width: number;
  values: Int32Array | Float32Array | Float64Array;
}

/** Tags, fibres and sheets are among the columns too, under the names `tag`, `fibre` and `sheet`. */
export type Written =
  & MeshFile
  & {
    columns: Column[];
  };

export interface MeshWriter {
  /** The extensions of all the files that it writes, its own first. */
  extensions: string[];
  /** Whether it needs µm. Other formats get mm. */
  micrometres?: boolean;
  /** The names of the columns that it can hold, unless it holds all. */
  keeps?: string[];
  /** `paths` go with `extensions`. */
  write(mesh: Written, paths: string[]): void;
}

function writeLines(path: string, lines: Iterable<string>): void {
  Deno.writeTextFileSync(path, "");
  let pending = "";
  for (const line of lines) {
    pending += `${line}\n`;
    if (pending.length < 1 << 20) continue;
    Deno.writeTextFileSync(path, pending, { append: true });
    pending = "";
  }
  Deno.writeTextFileSync(path, pending, { append: true });
}

/** The rows of three in a table, to `digits` significant digits. */
function triple(table: Float32Array | Float64Array, row: number, digits: number): string {
  return [0, 1, 2].map((k) => Number(table[3 * row + k].toPrecision(digits))).join(" ");
}

/** Each element's kind and corners, the latter put in a format's own order where it has one. */
function* elementsOf({ kinds, corners }: Written, orders: Record<number, number[]> = {}) {
  for (let element = 0, at = 0; element < kinds.length; at += KINDS[kinds[element++]].corners) {
    const kind = kinds[element], own = [...corners.subarray(at, at + KINDS[kind].corners)];
    yield { element, kind, nodes: orders[kind]?.map((k) => own[k]) ?? own };
  }
}

function* pointLines({ points }: Written, prefix: (node: number) => string): Generator<string> {
  yield `${points.length / 3}`;
  for (let node = 0; 3 * node < points.length; node++) {
    yield prefix(node) + triple(points, node, 15);
  }
}

const typeOf = ({ values }: Column): VtuArray["type"] =>
  values instanceof Int32Array ? "Int32" : values instanceof Float32Array ? "Float32" : "Float64";

const vtu: MeshWriter = {
  extensions: [".vtu"],
  write({ points, kinds, corners, columns }, [path]) {
    const described = (on: Column["on"]): VtuArray[] =>
      columns.filter((column) => column.on === on).map((column) => ({
        ...column,
        type: typeOf(column),
      }));
    const layout = new VtuLayout({
      nodes: points.length / 3,
      elements: kinds.length,
      corners: corners.length,
      pointData: described("nodes"),
      cellData: described("elements"),
    });
    let end = 0;
    layout.create(path);
    layout.fill(path, "Points/points", 0, points);
    layout.fill(path, "Cells/connectivity", 0, corners);
    layout.fill(
      path,
      "Cells/offsets",
      0,
      BigInt64Array.from(kinds, (k) => BigInt(end += KINDS[k].corners)),
    );
    layout.fill(path, "Cells/types", 0, kinds.map((kind) => KINDS[kind].vtk));
    for (const { name, on, values } of columns) {
      layout.fill(path, `${on === "nodes" ? "PointData" : "CellData"}/${name}`, 0, values);
    }
  },
};

/** In the order of `KINDS`: XDMF's name and number for each. */
const XDMF_TYPES = [
  ["Polyline", 2],
  ["Triangle", 4],
  ["Tetrahedron", 6],
  ["Quadrilateral", 5],
  ["Pyramid", 7],
  ["Wedge", 8],
  ["Hexahedron", 9],
] as const;

function mixedTopology(mesh: Written): Int32Array {
  const segments = mesh.kinds.reduce((count, kind) => count + Number(kind === KIND.segment), 0);
  const topology = new Int32Array(mesh.corners.length + mesh.kinds.length + segments);
  let at = 0;
  for (const { kind, nodes } of elementsOf(mesh)) {
    for (const entry of [XDMF_TYPES[kind][1], ...kind === KIND.segment ? [2] : [], ...nodes]) {
      topology[at++] = entry;
    }
  }
  return topology;
}

const xdmf: MeshWriter = {
  extensions: [".xdmf", ".h5"],
  write(mesh, [path, heavyPath]) {
    using heavy = new Hdf5Writer(Comm.self(), heavyPath);
    const item = (dataset: string, values: Column["values"], width: number): string => {
      const rows = values.length / width, type = values instanceof Int32Array ? "Int" : "Float";
      heavy.define(dataset, values, rows, width);
      heavy.write(dataset, 0, values, width);
      return `<DataItem DataType="${type}" Precision="${values.BYTES_PER_ELEMENT}" ` +
        `Dimensions="${width > 1 ? `${rows} ${width}` : rows}" Format="HDF">` +
        `${quoted(parse(heavyPath).base).slice(1, -1)}:/${dataset}</DataItem>`;
    };
    const { kinds, corners, columns } = mesh, width = KINDS[kinds[0]].corners;
    const topology = kinds.every((kind) => kind === kinds[0])
      ? `"${XDMF_TYPES[kinds[0]][0]}" NodesPerElement="${width}">${
        item("elements", corners, width)
      }`
      : `"Mixed">${item("elements", mixedTopology(mesh), 1)}`;
    const unit = mesh.unit ? ' Units="mm"' : "";
    writeLines(path, [
      '<?xml version="1.0"?>',
      '<Xdmf Version="3.0"><Domain><Grid Name="mesh" GridType="Uniform">',
      `<Geometry GeometryType="XYZ"${unit}>${item("points", mesh.points, 3)}</Geometry>`,
      `<Topology NumberOfElements="${kinds.length}" TopologyType=${topology}</Topology>`,
      ...columns.map(({ name, on, width, values }, k) => {
        const type = width === 1 ? "Scalar" : width === 3 ? "Vector" : "Matrix";
        return `<Attribute Name=${quoted(name)} AttributeType="${type}" Center="${
          on === "nodes" ? "Node" : "Cell"
        }">` +
          `${item(`arrays/${k}`, values, width)}</Attribute>`;
      }),
      "</Grid></Domain></Xdmf>",
    ]);
  },
};

const openCarp: MeshWriter = {
  extensions: [".pts", ".elem", ".lon"],
  micrometres: true,
  keeps: ["tag", "fibre", "sheet"],
  write(mesh, [pts, elem, lon]) {
    const { kinds, tags, fibres, sheets } = mesh,
      codes = ["Ln", "Tr", "Tt", "Qd", "Py", "Pr", "Hx"];
    // The second face runs the other way round than in VTK.
    const orders = {
      [KIND.prism]: [0, 1, 2, 3, 5, 4],
      [KIND.hexahedron]: [0, 1, 2, 3, 4, 7, 6, 5],
    };
    writeLines(pts, pointLines(mesh, () => ""));
    writeLines(
      elem,
      (function* () {
        yield `${kinds.length}`;
        yield* elementsOf(mesh, orders).map(({ element, kind, nodes }) =>
          [codes[kind], ...nodes, tags[element]].join(" ")
        );
      })(),
    );
    if (!fibres) return;
    const tables = sheets ? [fibres, sheets] : [fibres];
    writeLines(
      lon,
      (function* () {
        yield `${tables.length}`;
        yield* kinds.keys().map((element) =>
          tables.map((table) => triple(table, element, 8)).join(" ")
        );
      })(),
    );
  },
};

const gmsh: MeshWriter = {
  extensions: [".msh"],
  keeps: ["tag"],
  write(mesh, [path]) {
    const { kinds, tags } = mesh, types = [1, 2, 4, 3, 7, 6, 5];
    writeLines(
      path,
      (function* () {
        yield* ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes"];
        yield* pointLines(mesh, (node) => `${node + 1} `);
        yield* ["$EndNodes", "$Elements", `${kinds.length}`];
        for (
          const { element, kind, nodes } of elementsOf(mesh, { [KIND.prism]: [0, 2, 1, 3, 5, 4] })
        ) {
          const tag = tags[element];
          yield [element + 1, types[kind], 2, tag, tag, ...nodes.map((node) => node + 1)].join(" ");
        }
        yield "$EndElements";
      })(),
    );
  },
};

export const WRITERS = [xdmf, vtu, openCarp, gmsh];
