import { equal, ok } from "node:assert/strict";
import { Simulation } from "rheobase";
import { cable } from "../fixtures.ts";

const SMALL = { radius: "4 mm", length: "12 mm", wall: "2 mm" };

/** Each shape, a point at one end of it, and a point at the other. */
const SHAPES = [
  [{ sphere: { radius: "5 mm" } }, "0 0 -5 mm", "0 0 5 mm"],
  [{ sphere: { form: "ball", radius: "5 mm" } }, "0 0 -5 mm", "0 0 4.5 mm"],
  [{ sphere: { radius: "5 mm", wall: "2 mm" } }, "0 0 -5 mm", "0 0 4 mm"],
  [{ ventricle: SMALL }, "0 0 -13 mm", "5 0 0 mm"],
  [{ biventricle: { ...SMALL, right: { wall: "1 mm" } } }, "0 0 -13 mm", "-10.3 0 0 mm"],
];

for (const [shape, centre, far] of SHAPES) {
  Deno.test(`a wave activates all of ${JSON.stringify(shape)}`, async () => {
    const scenario = cable.with({
      mesh: { box: null, ...shape, spacing: "0.7 mm" },
      tissue: { conductivity: { along: "0.6 S/m", across: "0.3 S/m" } },
      stimuli: [{ sphere: { centre, radius: "2.5 mm" }, current: "60 uA/uF", duration: "2 ms" }],
      time: { end: "26 ms" },
      probes: { near: null, far },
    });
    using sim = await Simulation.open(scenario, { quiet: true });
    const { activatedFraction, probes } = sim.run();
    equal(activatedFraction, 1);
    // It has at least 7 mm to go, at no more than 1.5 mm/ms.
    ok(probes.far.activationMs > 4.5, `${probes.far.activationMs}`);
  });
}
