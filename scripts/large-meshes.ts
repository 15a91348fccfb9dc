/** A cube of tetrahedra in each format, as large as the benchmark of reading wants it. */
import { Buffer } from "node:buffer";
import { deflateSync, gzipSync } from "node:zlib";
import { alongAxes, voxelMesh } from "../src/mesh/formats/voxels/lattice.ts";
import { splitIntoSimplices } from "../src/mesh/reading/split.ts";
import { Comm } from "../src/native/comm.ts";
import { Hdf5Writer } from "../src/native/hdf5.ts";

type Piece = string | ArrayBufferView | Iterable<string>;
type Table = Int32Array | Float64Array;

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);
const block = (count: number, row: (k: number) => string): Iterable<string> => ({
  *[Symbol.iterator]() {
    for (let first = 0; first < count; first += 4096) {
      yield Array.from({ length: Math.min(4096, count - first) }, (_, k) => `${row(first + k)}\n`)
        .join("");
    }
  },
});

function write(file: string, ...pieces: Piece[]): void {
  Deno.writeTextFileSync(file, "");
  for (const piece of pieces) {
    for (const part of typeof piece === "string" || ArrayBuffer.isView(piece) ? [piece] : piece) {
      Deno.writeFileSync(file, typeof part === "string" ? Buffer.from(part) : bytesOf(part), {
        append: true,
      });
    }
  }
}

function packed(array: ArrayBufferView): Piece[] {
  const bytes = bytesOf(array), size = 32768, count = Math.ceil(bytes.length / size);
  const blocks = Array.from(
    { length: count },
    (_, k) => deflateSync(bytes.subarray(k * size, (k + 1) * size), { level: 1 }),
  );
  const header = Uint32Array.of(
    count,
    size,
    bytes.length % size,
    ...blocks.map(({ length }) => length),
  );
  return [bytesOf(header).toString("base64"), Buffer.concat(blocks).toString("base64")];
}

/** By the name of the file that is to be read, what writes it. `side` counts cubes of six. */
export function writersFor(side: number): Record<string, (file: string) => void> {
  const cubes = side ** 3, count = 6 * cubes;
  const indices = new Float64Array(3 * cubes).map((_, k) =>
    Math.floor(k / 3 / side ** (k % 3)) % side
  );
  // An irrational spacing gives every coordinate all its digits.
  const voxels = voxelMesh(indices, alongAxes([Math.PI / 30, Math.E / 30, Math.SQRT2 / 10]), "");
  const { points } = voxels, { corners } = splitIntoSimplices(voxels.kinds, voxels, 3);
  const nodes = points.length / 3, tags = new Int32Array(count).map((_, e) => 1 + e % 3);
  const point = (k: number): string =>
    [0, 1, 2].map((axis) => points[3 * k + axis].toExponential(16)).join(" ");
  const cell = (e: number, base = 0): string =>
    [0, 1, 2, 3].map((k) => corners[4 * e + k] + base).join(" ");
  const voxel = (k: number): number[] => [...indices.subarray(3 * k, 3 * k + 3)];
  const beside = (file: string, extension: string): string => file.replace(/\w+$/, extension);
  const records = (width: number, entry: (e: number, k: number) => number): Int32Array =>
    new Int32Array(count * width).map((_, at) => entry(Math.floor(at / width), at % width));
  const wide = (table: Int32Array): BigInt64Array =>
    new BigInt64Array(table.length).map((_, k) => BigInt(table[k]));
  const sizes = (...values: number[]): BigInt64Array => wide(Int32Array.from(values));
  const swapped = (table: Table): Buffer =>
    table instanceof Int32Array ? bytesOf(table.slice()).swap32() : bytesOf(table.slice()).swap64();

  const vtk = (file: string, way: string, xyz: Piece, cells: Piece, types: Piece, labels: Piece) =>
    write(
      file,
      ...[`# vtk DataFile Version 4.2\ncube\n${way}\nDATASET UNSTRUCTURED_GRID\n`],
      ...[`POINTS ${nodes} double\n`, xyz, `\nCELLS ${count} ${5 * count}\n`, cells],
      ...[`\nCELL_TYPES ${count}\n`, types],
      ...[`\nCELL_DATA ${count}\nSCALARS tag int\nLOOKUP_TABLE default\n`, labels],
    );
  const vtu = (file: string, format: string, encode: (table: Table, width: number) => Piece[]) => {
    const array = (name: string, table: Table, width = 1): Piece[] => [
      `<DataArray Name="${name}" type="${
        table === points ? "Float64" : "Int32"
      }" format="${format}">`,
      ...encode(table, width),
      "</DataArray>",
    ];
    write(
      file,
      '<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid>',
      `<Piece NumberOfPoints="${nodes}" NumberOfCells="${count}">`,
      ...["<Points>", ...array("points", points, 3), "</Points><Cells>"],
      ...array("connectivity", corners, 4),
      ...array("offsets", tags.map((_, e) => 4 * e + 4)),
      ...array("types", tags.map(() => 10)),
      ...[
        "</Cells><CellData>",
        ...array("tag", tags),
        "</CellData></Piece></UnstructuredGrid></VTKFile>",
      ],
    );
  };
  return {
    "text-with-fibres.pts": (file) => {
      write(file, `${nodes}\n`, block(nodes, point));
      write(beside(file, "elem"), `${count}\n`, block(count, (e) => `Tt ${cell(e)} ${tags[e]}`));
      write(beside(file, "lon"), "1\n", block(count, (e) => point(e % nodes)));
    },
    "binary.bpts": (file) => {
      write(file, `${nodes} 0 666`.padEnd(1024, "\0"), new Float32Array(points));
      const rows = records(6, (e, k) => k === 0 ? 0 : k === 5 ? tags[e] : corners[4 * e + k - 1]);
      write(beside(file, "belem"), `${count} 0 666`.padEnd(1024, "\0"), rows);
    },
    "text-2.2.msh": (file) =>
      write(
        file,
        ...[
          `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${nodes}\n`,
          block(nodes, (k) => `${k + 1} ${point(k)}`),
        ],
        `$EndNodes\n$Elements\n${count}\n`,
        block(count, (e) => `${e + 1} 4 2 ${tags[e]} ${tags[e]} ${cell(e, 1)}`),
        "$EndElements\n",
      ),
    "text-4.1.msh": (file) =>
      write(
        file,
        `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 ${nodes} 1 ${nodes}\n3 1 0 ${nodes}\n`,
        ...[block(nodes, (k) => `${k + 1}`), block(nodes, point)],
        `$EndNodes\n$Elements\n1 ${count} 1 ${count}\n3 1 4 ${count}\n`,
        ...[block(count, (e) => `${e + 1} ${cell(e, 1)}`), "$EndElements\n"],
      ),
    "binary-4.1.msh": (file) =>
      write(
        file,
        ...["$MeshFormat\n4.1 1 8\n", Int32Array.of(1), "\n$EndMeshFormat\n$Nodes\n"],
        ...[sizes(1, nodes, 1, nodes), Int32Array.of(3, 1, 0), sizes(nodes)],
        ...[wide(new Int32Array(nodes).map((_, k) => k + 1)), points, "\n$EndNodes\n$Elements\n"],
        ...[sizes(1, count, 1, count), Int32Array.of(3, 1, 4), sizes(count)],
        ...[wide(records(5, (e, k) => 1 + (k ? corners[4 * e + k - 1] : e))), "\n$EndElements\n"],
      ),
    "text.vtk": (file) => {
      const cells = block(count, (e) => `4 ${cell(e)}`), labels = block(count, (e) => `${tags[e]}`);
      vtk(file, "ASCII", block(nodes, point), cells, "10\n".repeat(count), labels);
    },
    "binary.vtk": (file) => {
      const cells = records(5, (e, k) => k ? corners[4 * e + k - 1] : 4);
      vtk(
        file,
        "BINARY",
        swapped(points),
        swapped(cells),
        swapped(tags.map(() => 10)),
        swapped(tags),
      );
    },
    "text.vtu": (file) =>
      vtu(file, "ascii", (table, width) => [
        block(
          table.length / width,
          width === 3 ? point : width === 4 ? cell : (k) => `${table[k]}`,
        ),
      ]),
    "zlib.vtu": (file) => vtu(file, "binary", packed),
    "text.node": (file) => {
      write(file, `${nodes} 3 0 0\n`, block(nodes, (k) => `${k + 1} ${point(k)}`));
      write(
        beside(file, "ele"),
        `${count} 4 1\n`,
        block(count, (e) => `${e + 1} ${cell(e, 1)} ${tags[e]}`),
      );
    },
    "hdf5.xdmf": (file) => {
      using heavy = new Hdf5Writer(Comm.self(), beside(file, "h5"));
      const item = (name: string, table: Table, width: number): string => {
        heavy.define(name, table, table.length / width, width);
        heavy.write(name, 0, table, width);
        return `<DataItem Format="HDF" Dimensions="${
          table.length / width
        } ${width}">hdf5.h5:/${name}</DataItem>`;
      };
      write(
        file,
        `<Xdmf><Domain><Grid><Geometry>${item("points", points, 3)}</Geometry>`,
        `<Topology Type="Tetrahedron">${item("cells", corners, 4)}</Topology>`,
        `<Attribute Name="tag" Center="Cell">${
          item("tags", tags, 1)
        }</Attribute></Grid></Domain></Xdmf>`,
      );
    },
    "triangles.stl": (file) => {
      const bytes = Buffer.alloc(84 + 50 * count);
      bytes.writeInt32LE(count, 80);
      for (let at = 0; at < 9 * count; at++) {
        const e = Math.floor(at / 9), k = at % 9, node = corners[4 * e + Math.floor(k / 3)];
        bytes.writeFloatLE(points[3 * node + k % 3], 96 + 50 * e + 4 * k);
      }
      write(file, bytes);
    },
    "voxels.alg": (file) =>
      write(file, block(cubes, (k) => `${voxel(k).map((i) => 100 * i + 50)},50,50,50`)),
    "voxels.bbg": (file) => write(file, block(cubes, (k) => `${voxel(k).join(" ")} 1 0.6 0.8 0`)),
    "voxels.nii.gz": (file) => {
      const image = Buffer.alloc(352 + cubes).fill(1, 352);
      image.writeInt32LE(348);
      image.set(bytesOf(Int16Array.of(3, side, side, side)), 40);
      image.writeInt16LE(2, 70);
      image.set(bytesOf(Float32Array.of(1, 1, 1, 1)), 76);
      write(file, gzipSync(image));
    },
  };
}
