/** Courtemanche's wave along strips, and over a sphere with four holes. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { activations, probesAt } from "../bench/probes.ts";
import { gridSurface, surfaceFile } from "../bench/surfaces.ts";
import { Watched } from "../bench/watched.ts";
import { atrial, lastActivation, sphereWithVeins } from "./bench.ts";

const RADIUS = 3;

const flat = (along: number, across: number): number[] => [along, across, 0];
const rolled = (
  along: number,
  across: number,
): number[] => [RADIUS * Math.sin(along / RADIUS), across, RADIUS * (1 - Math.cos(along / RADIUS))];

/** In m/s, on a strip of 14 mm and one element's width. */
function stripSpeed(degree: number, side: number, place = flat, tissue = {}): number {
  const cells = Math.round(14 / side);
  using strip = surfaceFile(gridSurface(cells, 1, (u, v) => place(14 * u, side * v)));
  const [reach, , rise] = place(1.4, 0);
  using run = new Watched(atrial.with({
    method: { degree },
    mesh: { file: strip.file },
    tissue,
    stimuli: [{
      box: { from: "0 0 -1 mm", to: `${reach} 2 ${rise + 1} mm` },
      current: "50 uA/cm2",
      duration: "2 ms",
    }],
    time: { step: "0.02 ms" },
    probes: probesAt([5.6, 11.2].map((along) => place(along, 0))),
  }));
  const [first, second] = activations(run, 90);
  return 5.6 / (second - first) || 0;
}

export function* speeds(): Generator<CheckResult> {
  const limit = stripSpeed(8, 0.7), usual = stripSpeed(5, 1.4);
  yield near(4, "the converged speed (m/s)", limit, 0.5, 0.02);
  yield atMost(
    4,
    "its error at P = 5 on 1.4 mm elements (%)",
    100 * Math.abs(usual / limit - 1),
    5,
  );
  yield atLeast(4, "its error at P = 1 (%)", 100 * Math.abs(stripSpeed(1, 1.4) / limit - 1), 20);
  yield atMost(
    4,
    "the change at P = 5 when the strip is rolled up (%)",
    100 * Math.abs(stripSpeed(5, 1.4, rolled) / usual - 1),
    0.5,
  );
  const conductivity = { along: "0.13341 S/m", across: `${0.13341 / 8} S/m` };
  const [along, across] = [[1, 0], [0, 1]].map((fibre) =>
    stripSpeed(8, 0.35, flat, { conductivity, fibre })
  );
  yield near(
    4,
    "the ratio of speeds with conductivities of 8 to 1",
    along / across,
    Math.sqrt(8),
    0.03 * Math.sqrt(8),
  );
}

export function* holedSphere(): Generator<CheckResult> {
  using sphere = surfaceFile(sphereWithVeins(1));
  const [usual, finest] = [5, 7].map((degree) => {
    using run = new Watched(
      atrial.with({ method: { degree }, mesh: { file: sphere.file }, time: { step: "0.02 ms" } }),
    );
    return lastActivation(run, 60);
  });
  yield near(
    5,
    "the last activation of a sphere with four holes at P = 5, against P = 7 (ms)",
    usual,
    finest,
    0.05 * finest,
  );
}
