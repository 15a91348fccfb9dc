import { deepEqual, equal, ok } from "node:assert/strict";
import { builtInModels, loadModel } from "../../src/cells/load.ts";
import { Population } from "../../src/cells/population.ts";
import { trace } from "../../src/cells/single/trace.ts";
import { CellStepper } from "../../src/cells/stepper.ts";
import { steppedBeat } from "../../src/cells/trial.ts";
import { instructionSets } from "../../src/native/compiler.ts";
import { close } from "../fixtures.ts";
import { largestDifference, steppedVoltages } from "./beat.ts";

const epi = loadModel("tentusscher-2006-epi");

/** One step of a cell at each of `voltages`, which lie on every other point. */
function stepAt(model, kernel, voltages, threads = 1) {
  const points = Int32Array.from(voltages, (_, cell) => 2 * cell);
  const population = new Population(new CellStepper(model, kernel), points, threads);
  const voltage = Float64Array.from(voltages.flatMap((v) => [v, NaN])), rate = voltage.map(() => 0);
  const fields = { voltage, midpoint: voltage, stimulus: new Float64Array(0), rate };
  return { population, rate, failed: population.step(fields, 0, 0.02, 0.02) };
}

for (const name of builtInModels()) {
  Deno.test(`the vector kernel of ${name} follows the scalar one through a beat`, () => {
    // A pulse starts the beat, as the moment at which a pacemaker fires magnifies any difference.
    const model = loadModel(name), pulse = (time) => time < 1 ? 60 : 0;
    const [fast, plain] = ["vector", "scalar"].map((kernel) =>
      steppedBeat(new CellStepper(model, kernel), 0.02, 400, pulse).voltages
    );
    ok(Math.max(...plain) > 0, "the cell did not fire");
    close(largestDifference(fast, plain), 0, 0.01, "the largest difference in mV");
  });
}

for (const set of instructionSets()) {
  Deno.test(`the ${set} kernel matches the scalar one, at jumps and beyond its tables too`, () => {
    const sweep = Array.from({ length: 997 }, (_, k) => -260 + 0.5217 * k);
    const voltages = [...sweep, -40.001, -40, -39.999, 14.9999, -200.02, 199.99];
    const before = Deno.env.get("RHEOBASE_ISA") ?? "";
    Deno.env.set("RHEOBASE_ISA", set);
    const fast = stepAt(epi, "vector", voltages, 2), plain = stepAt(epi, "scalar", voltages);
    Deno.env.set("RHEOBASE_ISA", before);
    equal(fast.failed, -1);
    // Tables are good to a few parts in 10⁵, and the rate is a sum of currents near 1 µA/µF.
    const alike = (a, b, floor) =>
      a.forEach((x, k) => close(x, b[k], 1e-4 * (Math.abs(b[k]) + floor)));
    alike(fast.rate, plain.rate, 1);
    alike(fast.population.states, plain.population.states, 0.01);
  });
}

Deno.test("the upstroke is second order in the step, against integration with error control", () => {
  const exact = Array.from(trace(epi, 102, 1), (cell) => cell.values[0]);
  const [coarse, fine] = [0.02, 0.01].map((step) =>
    largestDifference(steppedVoltages(epi, "scalar", 102, step), exact)
  );
  close(Math.log2(coarse / fine), 2, 0.3, "the order");
});

Deno.test("the first cell that is not finite is reported, with its states", () => {
  const voltages = Array.from(
    { length: 200 },
    (_, cell) => cell === 70 || cell === 150 ? NaN : -80,
  );
  const { failed, population } = stepAt(epi, "vector", voltages, 2);
  equal(failed, 70);
  deepEqual(population.brokenStates(70).slice(0, 2), ["ina.m", "ina.h"]);
});
