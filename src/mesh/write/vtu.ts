/** VTK's XML format, with raw appended arrays so that each has a place known in advance. */
import { quoted, writeAt } from "./bytes.ts";

const BYTES = { UInt8: 1, Int32: 4, Int64: 8, Float32: 4, Float64: 8 };

export interface VtuArray {
  name: string;
  type: keyof typeof BYTES;
  /** Numbers for each point or cell. The default is 1. */
  width?: number;
}

export interface VtuShape {
  nodes: number;
  elements: number;
  /** The number of corners of all elements together. */
  corners: number;
  pointData: VtuArray[];
  cellData: VtuArray[];
}

/**
 * The layout of a file. The arrays of the mesh itself are `Points/points`, and `connectivity`,
 * `offsets` and `types` under `Cells`; others go by `PointData/NAME` and `CellData/NAME`.
 */
export class VtuLayout {
  readonly #head: string;
  readonly #arrays = new Map<string, { start: number; bytes: number }>();
  readonly #end: number;

  constructor({ nodes, elements, corners, pointData, cellData }: VtuShape) {
    let offset = 0;
    const section = (tag: string, arrays: [VtuArray, number][]): string[] => [
      `<${tag}>`,
      ...arrays.map(([{ name, type, width = 1 }, rows]) => {
        const bytes = rows * width * BYTES[type], start = offset;
        this.#arrays.set(`${tag}/${name}`, { start, bytes });
        offset += 8 + bytes;
        const components = width > 1 ? ` NumberOfComponents="${width}"` : "";
        return `<DataArray type="${type}" Name=${
          quoted(name)
        }${components} format="appended" offset="${start}"/>`;
      }),
      `</${tag}>`,
    ];
    this.#head = [
      '<?xml version="1.0"?>',
      '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
      `<UnstructuredGrid><Piece NumberOfPoints="${nodes}" NumberOfCells="${elements}">`,
      ...section("Points", [[{ name: "points", type: "Float64", width: 3 }, nodes]]),
      ...section("Cells", [
        [{ name: "connectivity", type: "Int32" }, corners],
        [{ name: "offsets", type: "Int64" }, elements],
        [{ name: "types", type: "UInt8" }, elements],
      ]),
      ...section("CellData", cellData.map((array) => [array, elements])),
      ...section("PointData", pointData.map((array) => [array, nodes])),
      "</Piece></UnstructuredGrid>",
      '<AppendedData encoding="raw">',
      "_",
    ].join("\n");
    this.#end = offset;
  }

  /** Writes all but the numbers, which are zeros until they are filled in. */
  create(path: string): void {
    Deno.writeTextFileSync(path, this.#head);
    for (const { start, bytes } of this.#arrays.values()) {
      writeAt(path, this.#base + start, BigUint64Array.of(BigInt(bytes)));
    }
    writeAt(path, this.#base + this.#end, "\n</AppendedData>\n</VTKFile>\n");
  }

  /** Stores `values` in an array, from its number `first` on. */
  fill(
    path: string,
    array: string,
    first: number,
    values: ArrayBufferView & { BYTES_PER_ELEMENT: number },
  ): void {
    const { start } = this.#arrays.get(array)!;
    writeAt(path, this.#base + start + 8 + first * values.BYTES_PER_ELEMENT, values);
  }

  get #base(): number {
    return new TextEncoder().encode(this.#head).length;
  }
}
