/** Tests 3 and 2: re-entry round four holes, and spirals on a disc. */
import { atLeast, atMost, type CheckResult, near } from "../../../src/simulation/verification.ts";
import { at, disc, Immersed, test3 } from "./bench.ts";

const HOLES = [0.25, 0.75].flatMap((x) => [0.25, 0.75].map((y) => disc(x, y, 0.1)));

const perforated = at(test3, 1 / 128).with({
  mesh: { inclusions: [{ tag: 1, branches: HOLES }] },
  tissue: { region: 0 },
  method: { margin: "0.04 mm" },
  stimuli: [{
    sphere: { centre: "0.5 0.5 mm", radius: "0.2 mm" },
    current: "10000 uA/uF",
    start: "4 ms",
    duration: "0.01 ms",
  }],
});

const highest = (run: Immersed): number =>
  run.largest(run.physics.voltage.map((mV) => mV + 80)) / 100;

export function* holes(): Generator<CheckResult> {
  const [usual, slow] = [2, 1.8].map((order) => {
    using run = new Immersed(perforated.with({ method: { order } }))
      .start((x, y) => 1 / (1 + Math.exp(50 * (Math.hypot(x, y) - 0.1))));
    for (let time = 5; time <= 11 && highest(run) > 0.2; time++) run.runTo(time);
    return highest(run);
  });
  yield atLeast(5, "the highest u at time 11, at order 2", usual, 0.5);
  yield atMost(5, "the same at order 1.8, or where it has died down sooner", slow, 0.2);
}

const RADIUS = 1.25, CENTRE = 1.35;

/** The disc's centre is at (1.35, 1.35). */
export function test2(order: number, cells = 256, across = 1): Immersed {
  const h = 2 * RADIUS / cells, side = h * Math.ceil(2 * CENTRE / h);
  const run = new Immersed(
    at(test3, h, 0.1).with({
      mesh: {
        box: `${side} ${side} mm`,
        inclusions: [{ tag: 1, branches: [disc(CENTRE, CENTRE, RADIUS)] }],
      },
      method: { order, edgeVoltage: "-80 mV", margin: "0.1 mm" },
      tissue: {
        region: 1,
        parameters: { "cell.tau": 1, "cell.a": 0.1, "cell.epsilon": 0.005, "cell.gamma": 2 },
        conductivity: { along: "1e-4 S/m", across: `${1e-4 * across} S/m` },
      },
    }),
  );
  const within = (x: number, y: number): boolean =>
    Math.hypot(x - CENTRE, y - CENTRE) < RADIUS - h / 4;
  run.setState(1, (_, y) => y >= CENTRE ? 0.1 : 0);
  return run.start((x, y) => Number(within(x, y) && x <= CENTRE && y < CENTRE));
}

/** The median width of the arms that a line through the middle crosses, above the cell's threshold. */
function armWidth(run: Immersed, axis: number): number {
  const end = (sign: number): number[] =>
    [0, 1].map((k) => CENTRE + sign * 0.99 * RADIUS * +(k === axis));
  const widths = run.excited(end(-1), end(1), 0.1).map(([from, to]) => to - from).sort((a, b) =>
    a - b
  );
  return widths[(widths.length - 1) >> 1] ?? NaN;
}

export function* spirals(): Generator<CheckResult> {
  for (const [order, width] of [[1.8, 0.16], [1.6, 0.09]]) {
    using run = test2(order).runTo(1000);
    const mean = (armWidth(run, 0) + armWidth(run, 1)) / 2;
    yield near(5, `the width of a spiral's arms at order ${order}`, mean, width, width / 4);
  }
  using run = test2(1.8, 256, 1 / 4).runTo(1000);
  const expected = 4 ** (1 / 1.8);
  yield near(
    5,
    "their width along x over that along y, with K_y = Kₓ/4",
    armWidth(run, 0) / armWidth(run, 1),
    expected,
    expected / 4,
  );
}
