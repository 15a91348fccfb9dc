/** Check 6: a bidomain with σₑ = 2 σᵢ, on curved patches from a file. */
import { scenario } from "rheobase";
import { cubesOf, VTK_ORDER } from "../../../src/mesh/forest/elements.ts";
import { Forest } from "../../../src/mesh/forest/forest.ts";
import { Tessellation } from "../../../src/mesh/forest/tessellation.ts";
import { openMesh } from "../../../src/mesh/open.ts";
import { Comm } from "../../../src/native/comm.ts";
import { atLeast, atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { BlockSpace } from "../../../src/spaces/forest/space.ts";
import { operatorOn } from "../bench/forests.ts";
import { inFolder, run } from "./runs.ts";

const UP = 4, AROUND = 8;

/** An ellipsoidal shell without its apex, of 1 × 4 × 8 hexahedra with oblique fibres, as VTK. */
export function shellFile(): string {
  const points: number[][] = [], cells: number[][] = [], fibres: number[][] = [];
  for (let k = 0; k < AROUND; k++) {
    for (let j = 0; j <= UP; j++) {
      const azimuth = 2 * Math.PI * k / AROUND, polar = Math.PI * (0.2 + 0.1 * j);
      for (const wall of [0, 0.5]) {
        const ring = (1 + wall) * Math.sin(polar);
        points.push([
          ring * Math.cos(azimuth),
          ring * Math.sin(azimuth),
          -(2 + wall) * Math.cos(polar),
        ]);
      }
      if (j === UP) continue;
      cells.push([
        8,
        ...VTK_ORDER.map((c) =>
          (c & 1) + 2 * (j + (c >> 2) + (UP + 1) * ((k + (c >> 1 & 1)) % AROUND))
        ),
      ]);
      fibres.push([-Math.sin(azimuth + 0.4), Math.cos(azimuth + 0.4), 0.5]);
    }
  }
  const rows = (all: number[][]): string[] => all.map((row) => row.join(" ")), { length } = cells;
  return [
    ...["# vtk DataFile Version 3.0", "shell", "ASCII", "DATASET UNSTRUCTURED_GRID"],
    ...[
      `POINTS ${points.length} double`,
      ...rows(points),
      `CELLS ${length} ${9 * length}`,
      ...rows(cells),
    ],
    ...[
      `CELL_TYPES ${length}`,
      ...cells.map(() => "12"),
      `CELL_DATA ${length}`,
      "VECTORS fibres double",
    ],
    ...[...rows(fibres), ""],
  ].join("\n");
}

export const shell = scenario({
  physics: "bidomain",
  mesh: { file: "shell.vtk", unit: "mm" },
  method: { space: "trees", levels: 2, outputLevel: 1, tolerance: 1e-7 },
  tissue: {
    cell: "bernus-2002",
    intracellular: { along: "3 mS/cm", across: "1 mS/cm" },
    extracellular: { along: "6 mS/cm", across: "2 mS/cm" },
    surfaceToVolume: "1000 /cm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    sphere: { centre: "0.7 0 -1.8 mm", radius: "0.7 mm" },
    current: "100 uA/cm2",
    duration: "1 ms",
  }],
  time: { end: "5 ms", step: "0.05 ms" },
});

/** The mean of a function on the results' mesh, whose nodes are those of the finest blocks. */
function meanOver(file: string, values: Float64Array): number {
  const comm = Comm.self(), context = { comm, threads: 1, path: (path: string) => path, warn() {} };
  const { cubes } = cubesOf(openMesh({ file, unit: "mm" }, context)[0]);
  using space = new BlockSpace(Forest.uniform(Tessellation.of(comm, 3, cubes), 8), {
    glue: "conforming",
  });
  const volumes = space.collect(operatorOn(space, 0).apply(space.blocks().fill(1), space.blocks()));
  return volumes.reduce((sum, volume, k) => sum + volume * values[k], 0) /
    volumes.reduce((a, b) => a + b);
}

export async function* curvedBidomain(end = 5): AsyncGenerator<CheckResult> {
  yield* await inFolder(async (folder) => {
    const file = `${folder}/shell.vtk`, rows: CheckResult[] = [];
    Comm.world().onRoot(() => Deno.writeTextFileSync(file, shellFile()));
    for (const method of [{ space: "trees" }, { space: "patches", levels: null, blocks: [4, 8] }]) {
      const { final: { voltage, extracellular } } = await run(
        shell.with({ mesh: { file }, method, time: { end: `${end} ms` } }),
      );
      const most = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));
      const sum = extracellular.map((phi, node) => phi + voltage[node] / 3);
      const swing = most(voltage) + most(voltage.map((v) => -v));
      rows.push(
        atLeast(6, `${method.space}: the range of V, with the front in the shell (mV)`, swing, 50),
      );
      if (method.space === "trees") {
        const mean = meanOver(file, voltage),
          error = most(sum.map((own) => Math.abs(own - mean / 3)));
        rows.push(atMost(6, "trees: φₑ off −(V − mean V)/3 (mV)", error, 1e-3));
      } else {
        // The results' mesh has one value where a mortar space has several, so it has another mean.
        rows.push(
          atMost(
            6,
            "patches: the range of φₑ + V/3 (mV)",
            most(sum) + most(sum.map((own) => -own)),
            1e-3,
          ),
        );
      }
    }
    return rows;
  });
}
