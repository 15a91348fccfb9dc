/** Meshes that are not made of simplices, from a scenario to its results. */
import { deepEqual, equal } from "node:assert/strict";
import { describeMesh } from "../../src/cli/mesh-info.ts";
import { close, folderWith, openCarpFiles, rheobase, TISSUE } from "../fixtures.ts";

const CELLS = 40, SIDE = 0.1;
const points = Array.from(
  { length: 4 * (CELLS + 1) },
  (_, node) => [node >> 2, node & 1, node >> 1 & 1].map((index) => SIDE * index),
);
const shifted = (code, cell, corners) => [code, ...corners.map((corner) => 4 * cell + corner)];
const hexahedron = (cell) => [shifted("Hx", cell, [0, 1, 3, 2, 4, 5, 7, 6])];
const prisms = (cell) =>
  [[0, 4, 5, 2, 6, 7], [0, 5, 1, 2, 3, 7]].map((corners) => shifted("Pr", cell, corners));
const cells = [...Array(CELLS).keys()];

Deno.test("a wave crosses hexahedra, mixed elements and voxels as it does a box", () => {
  const scenario = {
    physics: "monodomain",
    tissue: TISSUE,
    stimuli: [{
      box: { from: "-1 -1 -1 mm", to: "1.05 1 1 mm" },
      current: "50 uA/uF",
      duration: "2 ms",
    }],
    time: { end: "8 ms", step: "0.01 ms" },
    probes: { far: "3.5 0.05 0.05 mm" },
    output: { every: "4 ms" },
  };
  const meshes = {
    box: { box: "4 0.1 0.1 mm", spacing: "0.1 mm" },
    hexahedra: { file: "hexahedra" },
    mixed: { file: "mixed.elem" },
    voxels: { file: "bar.alg" },
    results: { file: "mixed-out/fields.xdmf" },
  };
  using folder = folderWith({
    ...openCarpFiles("hexahedra", points, cells.flatMap(hexahedron)),
    ...openCarpFiles(
      "mixed",
      points,
      cells.flatMap((cell) => (cell % 2 ? prisms : hexahedron)(cell)),
    ),
    "bar.alg": cells.map((cell) => `${100 * cell + 50},50,50,50,50,50\n`).join(""),
  });
  const times = Object.entries(meshes).map(([name, mesh]) => {
    Deno.writeTextFileSync(folder.path(`${name}.json`), JSON.stringify({ ...scenario, mesh }));
    const { code, stderr } = rheobase([
      "run",
      folder.path(`${name}.json`),
      "--out",
      folder.path(`${name}-out`),
    ]);
    equal(code, 0, stderr);
    return folder.json(`${name}-out/summary.json`).probes.far.activationMs;
  });
  // A plane wave meets the same spacing in each; only the diagonals differ.
  for (const time of times) close(time, times[0], 0.01 * times[0], "the activation time");
  const { nodes, elements } = describeMesh(folder.path("mixed-out/fields.xdmf"));
  deepEqual([nodes, elements], [points.length, { tetrahedron: 6 * CELLS }]);
  const again = rheobase(["check", folder.path("mixed-out/scenario.json")]);
  equal(again.code, 0, again.stderr);
});
