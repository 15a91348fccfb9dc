/** A plane pulse in a strip without flux: still, carried along, and stretched. */
import { atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { PASSIVE } from "../bench/passive.ts";
import { at, Immersed, test3 } from "./bench.ts";

const LENGTH = 1.25, FINE = 1 / 256;
const SHIFTED = { frames: [{ time: "4 ms" as const, shift: "0.4 0 mm" as const }] };
const STRETCHED = { frames: [{ time: "4 ms" as const, matrix: [[1.2, 0], [0, 1]] }] };
type Motion = typeof SHIFTED | typeof STRETCHED;

const stripOf = (h: number, order: number, motion?: Motion) =>
  at(test3, h).with({
    mesh: { box: `${LENGTH} ${4 * h} mm` },
    method: { order: [order, 2], motion },
  });

/** The pulse as its front passes from 0.5 to 1 of the strip as it was given. */
function pulseIn(h: number, order: number, motion?: Motion) {
  using run = new Immersed(
    stripOf(h, order, motion).with({ probes: { near: `0.5 ${2 * h} mm`, far: `1 ${2 * h} mm` } }),
  ).start((x) => 1 / (1 + Math.exp(50 * (x - 0.1))));
  const passed = (name: string): number | null => run.recorder.probes.summary(name).activationMs;
  run.until(8, () => passed("far") !== null);
  const [first, last] = [passed("near") ?? NaN, passed("far") ?? NaN];
  const [[back, front] = [NaN, NaN]] = run.excited([0, 2 * h], [LENGTH, 2 * h]);
  return { speed: 0.5 / (last - first), time: (first + last) / 2, width: front - back };
}

export function* speeds(): Generator<CheckResult> {
  for (const [order, speed] of [[2, 0.318], [1.8, 0.207]]) {
    yield near(3, `the speed at order ${order}`, pulseIn(FINE, order).speed, speed, 0.05 * speed);
  }
  const [usual, slow] = [2, 1.8].map((order) => pulseIn(0.025, order));
  yield near(
    3,
    "the ratio of the two at a spacing of 0.025",
    usual.speed / slow.speed,
    1.75,
    0.2625,
  );
  yield near(3, "the pulse's width there at order 2", usual.width, 0.24, 0.04);
  yield near(3, "the pulse's width there at order 1.8", slow.width, 0.13, 0.04);
}

export function* motion(): Generator<CheckResult> {
  for (const order of [2, 1.8]) {
    const [still, shifted, stretched] = [undefined, SHIFTED, STRETCHED].map((how) =>
      pulseIn(FINE, order, how)
    );
    yield near(
      4,
      `order ${order}: the speed in a moving strip, over that at rest`,
      shifted.speed / still.speed,
      1,
      0.03,
    );
    const share = stretched.speed * (1 + 0.05 * stretched.time) / still.speed;
    yield near(
      4,
      `order ${order}: the same in a stretching strip, times the stretch`,
      share,
      1,
      0.05,
    );
  }
}

export function* constant(): Generator<CheckResult> {
  for (const [name, how] of Object.entries({ moving: SHIFTED, stretching: STRETCHED })) {
    using run = new Immersed(
      stripOf(1 / 128, 2, how).with({
        tissue: { cell: PASSIVE, parameters: null },
        method: { boxVoltage: "-80 mV" },
      }),
    )
      .start(() => 1);
    let drift = 0;
    run.until(
      4,
      () => void (drift = Math.max(drift, run.largest(run.physics.voltage.map((mV) => mV - 20)))),
    );
    yield atMost(4, `the drift of u = 1 in a ${name} strip`, drift / 100, 1e-3);
  }
}
