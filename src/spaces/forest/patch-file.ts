/** A VTU file with a grid on each patch. Each has its own bytes, so they may come in any order. */
import { syncToDisk } from "../../input/files.ts";
import { KINDS } from "../../mesh/file.ts";
import { mapPoint } from "../../mesh/forest/cube.ts";
import { CUBE_KINDS } from "../../mesh/forest/elements.ts";
import type { Patch, Tessellation } from "../../mesh/forest/tessellation.ts";
import { blockOf } from "./block.ts";
import { elementCorners } from "./drawing.ts";

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

export class PatchFile {
  readonly #corners: Int32Array;
  /** Where the numbers of each array begin. */
  readonly #starts: number[];

  /** `name` is that of its one field. With `keep`, the file is there already. Collective. */
  constructor(
    private readonly path: string,
    private readonly patches: Tessellation,
    private readonly side: number,
    name: string,
    keep: boolean,
  ) {
    const { comm, count, dimension } = patches, nodes = count * (side + 1) ** dimension;
    const cells = count * side ** dimension, offsets = [0];
    this.#corners = elementCorners(dimension, side);
    const sizes = [4 * nodes, 12 * nodes, 4 * count * this.#corners.length, 4 * cells, cells];
    sizes.forEach((size, k) => offsets.push(offsets[k] + 8 + size));
    const array = (k: number, type: string, rest: string): string =>
      `<DataArray type="${type}" ${rest} format="appended" offset="${offsets[k]}"/>`;
    const head = encode([
      '<?xml version="1.0"?>',
      '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
      `<UnstructuredGrid><Piece NumberOfPoints="${nodes}" NumberOfCells="${cells}">`,
      `<PointData Scalars="${name}">${array(0, "Float32", `Name="${name}"`)}</PointData>`,
      `<Points>${array(1, "Float32", 'Name="Points" NumberOfComponents="3"')}</Points>`,
      `<Cells>${array(2, "Int32", 'Name="connectivity"')}`,
      `${array(3, "Int32", 'Name="offsets"')}${array(4, "UInt8", 'Name="types"')}</Cells>`,
      '</Piece></UnstructuredGrid><AppendedData encoding="raw">_',
    ].join("\n"));
    this.#starts = sizes.map((_, k) => head.length + offsets[k] + 8);
    comm.onRoot(() => {
      if (keep) return void Deno.statSync(path);
      Deno.writeFileSync(path, head);
      this.#put([
        ...sizes.map((size, k) => [this.#starts[k] - 8, BigUint64Array.of(BigInt(size))] as const),
        [head.length + offsets.at(-1)!, encode("\n</AppendedData></VTKFile>\n")],
      ]);
    });
  }

  write({ id, points }: Patch, values: Float32Array): void {
    const { side, patches: { dimension } } = this, { indices } = blockOf(dimension, side);
    const cells = side ** dimension,
      places = new Float32Array(3 * indices.length),
      point = [0, 0, 0, 0];
    indices.forEach((at, node) => {
      mapPoint(points, at.map((i) => i / side), point);
      for (let axis = 0; axis < 3; axis++) places[3 * node + axis] = point[axis];
    });
    const arrays = [
      values,
      places,
      this.#corners.map((node) => id * indices.length + node),
      new Int32Array(cells).map((_, cell) => (id * cells + cell + 1) * 2 ** dimension),
      new Uint8Array(cells).fill(KINDS[CUBE_KINDS[dimension]].vtk),
    ];
    this.#put(arrays.map((array, k) => [this.#starts[k] + id * array.byteLength, array]));
  }

  sync(): void {
    syncToDisk(this.path);
  }

  #put(pieces: (readonly [start: number, data: ArrayBufferView])[]): void {
    using file = Deno.openSync(this.path, { write: true });
    for (const [start, { buffer }] of pieces) {
      const bytes = new Uint8Array(buffer);
      file.seekSync(start, Deno.SeekMode.Start);
      for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
    }
  }
}
