/** A contracting wall: 48 hexahedra with a myocyte each, between a plain base and a plain apex. */
import { join } from "node:path";
import { type Scenario, scenario, type ScenarioData } from "rheobase";
import { Comm } from "../../../src/native/comm.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { onSeveralRanks } from "../bench/ranks.ts";
import { largest } from "../bench/values.ts";
import { Loaded } from "./bench.ts";

const AROUND = 8, THROUGH = 2, DOWN = 5;

/** On half an ellipsoid that is open at its tip, in mm. */
function placeOf(around: number, through: number, down: number): number[] {
  const angle = 2 * Math.PI * around / AROUND,
    dip = 1.2 * down / DOWN,
    depth = 2 * through / THROUGH;
  const radius = (4 + depth) * Math.cos(dip);
  return [radius * Math.cos(angle), radius * Math.sin(angle), -(9 + depth) * Math.sin(dip)];
}

/** It turns from 60° at the endocardium to −90° at the epicardium. */
function fibreOf(around: number, through: number, down: number): number[] {
  const helix = (60 - 150 * through / THROUGH) * Math.PI / 180,
    here = placeOf(around, through, down);
  const [round, up] = [[1e-6, 0], [0, -1e-6]].map(([a, d]) => {
    const way = placeOf(around + a, through, down + d).map((x, k) => x - here[k]);
    return way.map((x) => x / Math.hypot(...way));
  });
  return round.map((x, k) => Math.cos(helix) * x + Math.sin(helix) * up[k]);
}

function grid(...[around, through, down]: number[]): [number, number, number][] {
  return Array.from({ length: around * through * down }, (_, k) => [
    k % around,
    Math.floor(k / around) % through,
    Math.floor(k / around / through),
  ]);
}

/** Writes the mesh into a folder. A wave on a finer copy of it starts at the apex. */
export function wallIn(folder: string): Scenario<ScenarioData> {
  const write = (name: string, head: number, rows: (string | number)[][]): void =>
    Deno.writeTextFileSync(
      join(folder, name),
      [head, ...rows.map((row) => row.join(" ")), ""].join("\n"),
    );
  const nodes = grid(AROUND, THROUGH + 1, DOWN + 1), elements = grid(AROUND, THROUGH, DOWN);
  write("wall.pts", nodes.length, nodes.map((at) => placeOf(...at).map((x) => 1000 * x)));
  write("wall.lon", 1, elements.map(([a, t, d]) => fibreOf(a + 0.5, t + 0.5, d + 0.5)));
  const rows = elements.map(([a, t, d]) => {
    const face = (level: number): number[] =>
      [[0, 0], [1, 0], [1, 1], [0, 1]].map(([i, j]) =>
        (a + i) % AROUND + AROUND * (t + j + (THROUGH + 1) * level)
      );
    return ["Hx", ...face(d), ...face(d + 1), Number(d === 0 || d === DOWN - 1)];
  });
  write("wall.elem", rows.length, rows);
  return wallAt(folder);
}

function wallAt(folder: string): Scenario<ScenarioData> {
  const file = join(folder, "wall.pts");
  return scenario({
    physics: "mechanics",
    mesh: { file },
    method: { halvings: 0 },
    solid: [
      { region: 0, unitCell: "myocyte" },
      { region: 1, material: { mooneyRivlin: { c1: "7 kPa", c2: "7 kPa", bulk: "14 kPa" } } },
    ],
    supports: [{ box: { from: "-7 -7 0 mm", to: "7 7 0 mm" }, x: "0 mm", y: "0 mm", z: "0 mm" }],
    contraction: {
      tension: "22 kPa",
      duration: "100 ms",
      monodomain: {
        mesh: { file, refine: 2 },
        tissue: {
          cell: "mitchell-schaeffer-2003",
          conductivity: "0.5 S/m",
          surfaceToVolume: "140 /mm",
          capacitance: "1 uF/cm2",
        },
      },
    },
    stimuli: [{
      box: { from: "-7 -7 -11 mm", to: "7 7 -8 mm" },
      current: "50 uA/uF",
      duration: "2 ms",
    }],
    time: { end: "100 ms", step: "5 ms" },
  });
}

export function* againstOneRank(): Generator<CheckResult> {
  const comm = Comm.world();
  const folder = comm.onRoot(() => {
    const made = Deno.makeTempDirSync();
    wallIn(made);
    return made;
  });
  using shared = new Loaded(wallAt(folder));
  using alone = comm.rank === 0 ? new Loaded(wallAt(folder), Comm.self()) : null;
  comm.onRoot(() => Deno.removeSync(folder, { recursive: true }));
  const { body } = shared.physics;
  let [residual, shortening, gap] = [0, 0, 0];
  shared.physics.advance(shared.settings.time.end, () => {
    residual = Math.max(residual, body.reference && body.measure() / body.reference);
    shortening = Math.max(shortening, -shared.row().least_fibre_strain);
    alone?.physics.advance(shared.physics.clock.time, () => {});
    gap = Math.max(gap, alone ? largest(alone.physics.body.u.map((x, k) => x - body.u[k])) : 0);
  });
  const cells = body.sites.filter(({ location }) => location.solid.cell).length;
  yield atMost(
    6,
    "the wall's largest residual in 20 steps of superposition, over the first",
    residual,
    1e-5,
  );
  yield near(6, "its largest fibre strain", shortening, 0.15, 0.05);
  yield atMost(6, `its displacements on ${comm.size} ranks against 1, in mm`, comm.max(gap), 1e-8);
  yield atMost(
    6,
    "the most of its 48 cells on one rank",
    comm.max(cells),
    Math.ceil(48 / comm.size),
  );
}

export const rankCounts = (): AsyncGenerator<CheckResult> =>
  onSeveralRanks(import.meta.url, againstOneRank);
