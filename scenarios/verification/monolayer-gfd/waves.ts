/** Waves through a junction, and on a sheet, a sphere and two atria. */
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { activations, probesAt } from "../bench/probes.ts";
import { surfaceFile } from "../bench/surfaces.ts";
import { largest } from "../bench/values.ts";
import { Watched } from "../bench/watched.ts";
import { isotropic, PULSE, quarterSheet, threeSheets } from "./bench.ts";

export function* junction(): Generator<CheckResult> {
  using sheets = surfaceFile(threeSheets(10, 4, 25, 10));
  using run = new Watched(isotropic.with({
    mesh: { box: null, spacing: null, file: sheets.file },
    stimuli: [{ box: { from: "8 mm", to: "10 mm" }, ...PULSE }],
    probes: probesAt([1.9, 4.4].map((angle) => [8 * Math.cos(angle), 8 * Math.sin(angle), 1])),
  }));
  const [second, third] = activations(run, 40);
  yield atMost(
    2,
    "the gap in activation between the two sheets beyond a junction (ms)",
    Math.abs(second - third),
    1e-6,
  );
}

/** In cm/s, along and across the fibres. */
function sheetSpeeds(spacing: number): number[] {
  using run = new Watched(quarterSheet.with({
    mesh: { spacing: `${spacing} mm` },
    time: { step: `${spacing / 20} ms` },
    probes: probesAt([[10, 0], [20, 0], [0, 10], [0, 20]]),
  }));
  const times = activations(run, 60);
  return [0, 2].map((k) => 1000 / (times[k + 1] - times[k]));
}

export function* sheet(): Generator<CheckResult> {
  const [along, across] = sheetSpeeds(0.4), finer = sheetSpeeds(0.2);
  yield near(3, "the speed along the fibres at 400 µm (cm/s)", along, 90, 0.12 * 90);
  yield near(3, "the speed across them (cm/s)", across, 50, 0.12 * 50);
  yield near(3, "their ratio", along / across, 1.9, 0.2);
  const [coarse, fine] = [along / across, finer[0] / finer[1]].map((ratio) =>
    Math.abs(ratio - Math.sqrt(1 / 0.3))
  );
  yield atMost(3, "its distance from √(1/0.3) at 200 µm, over that at 400", fine / coarse, 0.9);
}

export function* sphere(): Generator<CheckResult> {
  const arcs = [10, 12, 14, 16, 18, 20, 21.5, 23].flatMap((arc) => [arc, arc, arc]);
  using run = new Watched(isotropic.with({
    mesh: { box: null, sphere: { form: "icosphere", radius: "30 mm" }, spacing: "0.567 mm" },
    stimuli: [{ patch: { centre: "0 0 30 mm", area: "2 mm2" }, ...PULSE }],
    probes: probesAt(arcs.map((arc, k) => {
      const across = 30 * Math.sin(arc / 30), longitude = k % 3 * Math.PI / 10;
      return [across * Math.cos(longitude), across * Math.sin(longitude), 30 * Math.cos(arc / 30)];
    })),
  }));
  yield near(4, "the nodes of the icosahedron split 6 times", run.physics.unknowns, 40962, 0);
  const centred = (values: number[]): number[] => {
    const mean = values.reduce((a, b) => a + b) / values.length;
    return values.map((value) => value - mean);
  };
  const [s, t] = [arcs, activations(run, 35)].map(centred);
  const slope = s.reduce((sum, x, k) => sum + x * t[k], 0) / s.reduce((sum, x) => sum + x * x, 0);
  yield near(4, "the speed on the sphere (cm/s)", 100 / slope, 90, 9);
  yield atMost(
    4,
    "activation's departure from a line in arc length (ms)",
    largest(t.map((time, k) => time - slope * s[k])),
    0.3,
  );
}

/** From the left atrium's opening, past the septum, to the right's. */
export function* atria(): Generator<CheckResult> {
  const speeds: number[] = [];
  for (const spacing of [0.6, 0.4, 0.3]) {
    using run = new Watched(isotropic.with({
      mesh: { box: null, atria: { radius: "10 mm" }, spacing: `${spacing} mm` },
      stimuli: [{ box: { from: "-20 mm", to: "-16 mm" }, ...PULSE }],
      probes: probesAt(
        [1.1, 2.3].map((angle) => [8 - 10 * Math.cos(angle), 10 * Math.sin(angle), 0]),
      ),
    }));
    const [first, second] = activations(run, 60), { physics, recorder: { beats } } = run;
    speeds.push(1200 / (second - first));
    run.until(second + 8, () => {});
    const share = physics.space.team.comm.sum(beats.activated) / physics.cells;
    yield near(6, `the share of two atria that is activated at ${1000 * spacing} µm`, share, 1, 0);
  }
  const [coarse, middle, fine] = speeds;
  yield atMost(
    6,
    "the change of speed from 400 to 300 µm, over that from 600 to 400",
    Math.abs((fine - middle) / (middle - coarse)),
    0.9,
  );
}
