/** Checks 3, 4 and 6: coarser meshes and longer slow steps, against the same run with neither. */
import type { Scenario, ScenarioData } from "rheobase";
import { ownElements } from "../../../src/mesh/mesh.ts";
import { normalSpeeds } from "../../../src/physics/measures.ts";
import type { Monodomain } from "../../../src/physics/monodomain/monodomain.ts";
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import square from "../../two-mesh-square.ts";
import { Watched } from "../bench/watched.ts";

/** The coarse spacing in mm and the slow step in ms. */
type Setting = [number, number];
const REFERENCE: Setting = [0.1, 0.1];
const COARSER: Setting[] = [[0.5, 0.1], [1, 0.1], [0.1, 1], [0.5, 1], [1, 1]];

/** In ms above -85 mV, in a public trace of the model. The paper's cell had 179. */
const LONE_APD = 235;

function open(scenario: Scenario<ScenarioData>, [spacing, step]: Setting, side: number[]) {
  const [x, y] = side;
  const run = new Watched(scenario.with({
    mesh: { box: `${x} ${y} mm` },
    method: { twoMesh: { spacing: `${spacing} mm`, slowStep: `${step} ms` } },
    probes: {
      centre: `${x / 2} ${y / 2} mm`,
      along: `${x} ${y / 2} mm`,
      across: `${x / 2} ${y} mm`,
    },
  }));
  const physics = run.physics as Monodomain, { comm } = physics.space.mesh;
  const [{ points, weights }] = physics.space.sample([[x / 2, y / 2, 0]]).map((sample) => sample!);
  const atCentre = (values: Float64Array): number =>
    comm.sum(weights.reduce((sum, weight, k) => sum + weight * values[points[k]], 0));
  return { run, physics, comm, atCentre };
}

/** Until the whole square is activated. Speeds are in m/s. Collective. */
export function activationOf(scenario: Scenario<ScenarioData>, setting: Setting, side = 10) {
  const { run, physics, comm, atCentre } = open(scenario, setting, [side, side]);
  using _ = run;
  const { beats } = run.recorder, { clock, space: { halo, mesh } } = physics;
  const time = (name: string): number => run.recorder.probe(name).activationMs ?? NaN;
  let current = 0;
  run.until(300, () => {
    // The front takes a few ms to pass.
    if (run.physics.extracellular && clock.time < time("centre") + 4) {
      current = Math.max(current, atCentre(physics.snapshot().extracellularCurrent));
    }
    return comm.sum(beats.activated) === physics.cells;
  });
  const activation = halo.vector();
  activation.set(beats.mapsOf(0).activation);
  const speeds = normalSpeeds(mesh, [0], halo.update(activation));
  return {
    along: side / 2 / (time("along") - time("centre")),
    across: side / 2 / (time("across") - time("centre")),
    peakRate: atCentre(physics.snapshot().peakRate),
    centre: time("centre"),
    current,
    // Where the stimulus acts, all nodes are activated at once and there is no front.
    normal: Float64Array.from(
      ownElements(mesh).filter((e) =>
        Math.max(...mesh.points.subarray(3 * mesh.corners[3 * e], 3 * mesh.corners[3 * e] + 2)) >
          1.05
      ),
      (element) => speeds[element],
    ),
    comm,
  };
}

/** The time above the threshold at each owned node of a strip, and at its centre. Collective. */
function durationsOf(scenario: Scenario<ScenarioData>, setting: Setting) {
  const { run, physics, comm, atCentre } = open(scenario, setting, [20, 1]);
  using _ = run;
  const { threshold } = run.settings.activation, { clock, voltage } = physics;
  run.until(600, () => clock.time > 50 && comm.max(+voltage.some((v) => v > threshold)) === 0);
  const all = physics.snapshot().timeAbove;
  return { all, centre: atCentre(all) };
}

type Results = [ReturnType<typeof activationOf>, ReturnType<typeof durationsOf>];

const resultsOf = (scenario: Scenario<ScenarioData>, setting: Setting): Results => [
  activationOf(scenario, setting),
  durationsOf(scenario, setting),
];

function* compare(
  number: number,
  name: string,
  [own, beat]: Results,
  [wanted, exact]: Results,
  apd: number,
) {
  const { comm } = own, off = (a: number, b: number): number => 100 * Math.abs(a / b - 1);
  yield atMost(number, `${name}: speed along the fibres (% off)`, off(own.along, wanted.along), 5);
  yield atMost(number, `${name}: speed across them (% off)`, off(own.across, wanted.across), 4);
  yield atMost(number, `${name}: peak dV/dt (% off)`, off(own.peakRate, wanted.peakRate), 2);
  const worst = beat.all.reduce((most, time, p) => Math.max(most, off(time, exact.all[p])), 0);
  yield atMost(number, `${name}: worst APD (% off)`, comm.max(worst), apd);
  const sum = own.normal.reduce((total, speed, e) => total + off(speed, wanted.normal[e]), 0);
  yield atMost(
    number,
    `${name}: normal speed (mean % off)`,
    comm.sum(sum) / comm.sum(own.normal.length),
    8,
  );
  if (!wanted.current) return;
  yield atMost(6, `${name}: peak |σₑ∇φ| (% off)`, off(own.current, wanted.current), 5);
}

const nameOf = ([spacing, step]: Setting): string => `${spacing} mm, ${step} ms`;
const speedsOf = ({ along, across }: Results[0]): string =>
  `${(1000 * along).toFixed(0)} over ${(1000 * across).toFixed(0)} mm/s`;

export function* accuracy(): Generator<CheckResult> {
  const reference = resultsOf(square, REFERENCE), [wave, beat] = reference;
  for (const setting of COARSER) {
    yield* compare(
      3,
      nameOf(setting),
      resultsOf(square, setting),
      reference,
      setting[0] === 0.5 ? 1 : 2.5,
    );
  }
  yield near(
    4,
    "APD at the centre, against a lone cell's (ms)",
    beat.centre,
    LONE_APD,
    0.03 * LONE_APD,
  );
  yield near(4, "peak dV/dt there (V/s)", wave.peakRate, 174, 0.15 * 174);
  yield near(
    4,
    `speeds in the half square, ${speedsOf(wave)}`,
    wave.along / wave.across,
    2.96,
    0.15 * 2.96,
  );
}

export function* fullSquare(): Generator<CheckResult> {
  const wave = activationOf(square, REFERENCE, 20);
  const check = `speeds in the full square, ${speedsOf(wave)}, with its centre at ${
    wave.centre.toFixed(1)
  } ms`;
  yield near(4, check, wave.along / wave.across, 2.96, 0.15 * 2.96);
}

/** Luo and Rudy's cell rests above -85 mV, and so has a higher threshold. */
export function* secondModel(): Generator<CheckResult> {
  const other = square.with({
    physics: "monodomain",
    method: { solve: null },
    tissue: { cell: "luo-rudy-1991" },
    activation: { threshold: "-70 mV" },
    measures: ["peakRate", "timeAbove"],
  });
  const reference = resultsOf(other, REFERENCE);
  for (const setting of COARSER.filter(([spacing]) => spacing === 0.5)) {
    yield* compare(
      6,
      `Luo-Rudy monodomain, ${nameOf(setting)}`,
      resultsOf(other, setting),
      reference,
      1,
    );
  }
}
