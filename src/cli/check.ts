import { brief } from "../input/error.ts";
import { Comm } from "../native/comm.ts";
import { withSettings } from "../scenario/load.ts";
import { check } from "../simulation/check.ts";
import { loadScenario } from "../simulation/settings.ts";
import { formatTable } from "./table.ts";

export async function checkFile(file: string, { set }: { set?: string[] }): Promise<void> {
  const forecast = check(await withSettings(await loadScenario(file), set));
  if (Comm.world().rank > 0) return;
  const { dimension, lattice, total, memoryMb, stepping } = forecast;
  const kind = lattice ? "voxels" : ["segments", "triangles", "tetrahedra"][dimension - 1];
  const rows = [
    ["nodes", `${total.nodes}`],
    ["elements", `${total.elements} ${kind}`],
    [
      "memory",
      `about ${memoryMb < 1e4 ? `${brief(memoryMb, 2)} MB` : `${brief(memoryMb / 1024, 2)} GB`}`,
    ],
  ];
  if (stepping) {
    const { unknowns, steps, step, solver } = stepping;
    rows.push(["unknowns", `${unknowns}`], ["steps", `${steps} of ${brief(step)} ms`], [
      "solver",
      solver,
    ]);
  }
  console.log(formatTable(rows));
}
