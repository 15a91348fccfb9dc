/** Electrograms from the rows that a scenario's `ecg` precomputes. */
import type { Physics } from "../../../src/physics/physics.ts";
import { atLeast, atMost, type CheckResult } from "../../../src/simulation/verification.ts";
import { probesAt } from "../bench/probes.ts";
import { largest } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { isotropic, PULSE } from "./bench.ts";

const THICKNESS = 2, MEDIUM = 0.67;
const bath = { medium: `${MEDIUM} S/m`, thickness: `${THICKNESS} mm` } as const;

function potentials({ leadFields, space, voltage }: Physics): number[] {
  return [...leadFields!.values()].map(({ points, weights }) =>
    space.team.comm.sum(weights.reduce((sum, weight, k) => sum + weight * voltage[points[k]], 0))
  );
}

function* polarisedSphere(): Generator<CheckResult> {
  const radii = [31, 35, 60], angle = 0.4;
  using run = new Watched(isotropic.with({
    mesh: { box: null, sphere: { form: "icosphere", radius: "30 mm" }, spacing: "1.13 mm" },
    stimuli: [],
    ecg: {
      ...bath,
      electrodes: probesAt(radii.map((r) => [r * Math.sin(angle), 0, r * Math.cos(angle)])),
    },
  }));
  const { physics } = run, { voltage, space: { mesh: { points } } } = physics;
  yield atMost(5, "the signal of a uniform voltage (mV)", largest(potentials(physics)), 1e-10);
  voltage.forEach((_, p) => voltage[p] = 100 * points[3 * p + 2] / 30);
  const signals = potentials(physics);
  for (const [k, r] of radii.entries()) {
    const exact = -2 / 3 * THICKNESS * 1.25 / MEDIUM * 100 * 30 * Math.cos(angle) / r ** 2;
    yield atMost(
      5,
      `the error for V₀ cos θ on a sphere of 30 mm, at r = ${r} mm (%)`,
      100 * Math.abs(signals[k] / exact - 1),
      0.1,
    );
  }
}

function* planeWave(): Generator<CheckResult> {
  using run = new Watched(isotropic.with({
    mesh: { box: "40 16 mm" },
    tissue: { cell: "courtemanche-1998", factors: null },
    stimuli: [{ box: { from: "0 mm", to: "2 mm" }, ...PULSE }],
    ecg: { ...bath, electrodes: probesAt([[20, 8, 1], [20, 8, 5]]) },
  }));
  const rows: number[][] = [];
  run.until(5, () => {});
  run.until(32, () => void rows.push(potentials(run.physics)));
  const [near, far] = [0, 1].map((k) => {
    const trace = rows.map((row) => row[k]), high = Math.max(...trace), low = Math.min(...trace);
    return { high, low, width: 0.02 * (trace.indexOf(low) - trace.indexOf(high)) };
  });
  for (const [name, { high, low, width }] of Object.entries({ "1 mm": near, "5 mm": far })) {
    yield atLeast(
      5,
      `a plane wave at ${name}: the lesser of its two deflections, as a share of both`,
      Math.min(high, -low) / (high - low),
      0.2,
    );
    yield atLeast(5, "the time from the positive one to the negative (ms)", width, 0.5);
  }
  yield atMost(
    5,
    "its size at 5 mm over that at 1 mm",
    (far.high - far.low) / (near.high - near.low),
    0.5,
  );
  yield atLeast(5, "its width at 5 mm over that at 1 mm", far.width / near.width, 1.5);
}

export function* electrograms(): Generator<CheckResult> {
  yield* polarisedSphere();
  yield* planeWave();
}
