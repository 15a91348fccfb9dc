import { equal, match } from "node:assert/strict";
import { exists } from "../../src/input/files.ts";
import { cable, folderWith, longTest, rheobase } from "../fixtures.ts";
import { sameResults } from "../results/compare.ts";

const WIDE = "/usr/lib/petsc64", absent = !exists(WIDE);

/** It needs a distributed mesh, halos, an implicit solve, BoomerAMG and parallel HDF5. */
const ball = cable.with({
  physics: "bidomain",
  mesh: { box: null, sphere: { form: "ball", radius: "1.2 mm" }, spacing: "0.2 mm" },
  tissue: { conductivity: null, intracellular: "0.17 S/m", extracellular: "0.62 S/m" },
  method: { diffusion: "implicit", tolerance: 1e-9 },
  stimuli: [{ box: { from: "0 0 0 mm", to: "1 1 1 mm" }, current: "80 uA/uF", duration: "1 ms" }],
  time: { end: "4 ms" },
  probes: { near: "-0.5 0 0 mm", far: null },
  output: { every: "1 ms" },
});

longTest("a PETSc with 64-bit indices gives the same results", () => {
  using folder = folderWith({
    "ball.json": JSON.stringify(ball.data),
  });
  const run = (file, out, args, env) => {
    const { code, stderr } = rheobase([
      "run",
      file,
      "--out",
      folder.path(out),
      "--ranks",
      "2",
      ...args,
    ], { env });
    equal(code, 0, stderr);
    return folder.json(`${out}/summary.json`);
  };
  const cases = [
    [folder.path("ball.json")],
    ["scenarios/knp-emi-a.ts", "--set", "mesh.spacing=0.0625 um", "--set", "time.end=0.2 ms"],
  ];
  cases.forEach(([file, ...args], k) => {
    run(file, `usual${k}`, args, {});
    const wide = run(file, `wide${k}`, args, { PETSC_DIR: WIDE });
    equal(wide.versions.petscIndexBits, "64");
    sameResults(folder.path(`wide${k}`), folder.path(`usual${k}`), 1e-4);
  });
  const args = [
    "--set",
    "mesh.partition=ptscotch",
    "--ranks",
    "2",
    "--out",
    folder.path("graph"),
  ];
  const { code, stderr } = rheobase(["run", cases[0][0], ...args], { env: { PETSC_DIR: WIDE } });
  // Debian 12 links it to a PT-Scotch that cannot serve.
  if (code !== 0) match(stderr, /indices of different widths/);
}, absent && "none is here");
