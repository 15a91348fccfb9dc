/** Surfaces from formulas, as meshes and as files. */
import { join } from "node:path";
import { distribute } from "../../../src/mesh/distribute.ts";
import type { Mesh } from "../../../src/mesh/mesh.ts";
import { Comm } from "../../../src/native/comm.ts";

/** Triangles or quadrilaterals, in mm. */
export interface Surface {
  points: number[][];
  faces: number[][];
}

/** Sheets of `nx` by `ny` quadrilaterals. Nodes that `places` put at one point are merged. */
export function gridSurface(
  nx: number,
  ny: number,
  ...places: ((u: number, v: number) => number[])[]
): Surface {
  const points: number[][] = [], faces: number[][] = [], numbers = new Map<string, number>();
  for (const place of places) {
    const node = (i: number, j: number): number => {
      const point = place(i / nx, j / ny), key = point.map((x) => Math.round(1e7 * x)).join();
      if (!numbers.has(key)) numbers.set(key, points.push(point) - 1);
      return numbers.get(key)!;
    };
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        faces.push([node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
      }
    }
  }
  return { points, faces };
}

export function triangulated({ points, faces }: Surface): Surface {
  return { points, faces: faces.flatMap(([a, b, c, d]) => [[a, b, c], [a, c, d]]) };
}

/** Of triangles. Collective. */
export function meshOf({ points, faces }: Surface, fibres?: number[][], comm = Comm.world()): Mesh {
  const own = (rows: number[][]): number[] => comm.rank === 0 ? rows.flat() : [];
  return distribute(comm, {
    dimension: 2,
    points: Float64Array.from(own(points)),
    corners: Int32Array.from(own(faces)),
    tags: Int32Array.from(own(faces.map(() => [0]))),
    fibres: fibres && Float32Array.from(own(fibres)),
  });
}

/** A surface in openCARP's files, until it is disposed of. Collective. */
export function surfaceFile({ points, faces }: Surface): { file: string } & Disposable {
  const comm = Comm.world();
  const folder = comm.onRoot(() => {
    const made = Deno.makeTempDirSync();
    const write = (name: string, rows: (number | string)[][]): void =>
      Deno.writeTextFileSync(
        join(made, name),
        [rows.length, ...rows.map((row) => row.join(" ")), ""].join("\n"),
      );
    write("surface.pts", points.map((point) => point.map((x) => 1000 * x)));
    write("surface.elem", faces.map((face) => [face.length === 3 ? "Tr" : "Qd", ...face, 0]));
    return made;
  });
  return {
    file: join(folder, "surface.pts"),
    [Symbol.dispose]() {
      comm.sum(0);
      comm.onRoot(() => Deno.removeSync(folder, { recursive: true }));
    },
  };
}
