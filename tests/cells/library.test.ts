import { equal, ok } from "node:assert/strict";
import { Simulation } from "rheobase";
import { builtInModels, loadModel } from "../../src/cells/load.ts";
import { trace } from "../../src/cells/single/trace.ts";
import { cable, close, testWithData } from "../fixtures.ts";
import { apd90, largestDifference, publicTrace } from "./beat.ts";

const voltages = (model, end = 1000, every = 1) =>
  Array.from(trace(model, end, every), (cell) => cell.values[0]);

/** With the difference in mV between each trace and another integration of its CellML file. */
const TRACES = [
  ["luo-rudy-1991", "luo_rudy_1991", 1, 0.001],
  ["beeler-reuter-1977", "beeler_reuter_model_1977", 1, 0.007],
  ["ohara-rudy-2011-endo", "ohara_rudy_2011_endo", 39, 0.003],
  ["stewart-2009", "stewart_zhang_model_2008_ss", 15, 0.743],
  ["difrancesco-noble-1985", "difrancesco_noble_model_1985", 1, 0.112],
  ["fox-2002", "fox_mcharg_gilmour_2002", 9, 0.001],
  ["noble-1998", "noble_model_1998", 17, 0.005],
];

for (const [name, stem, column, uncertainty] of TRACES) {
  testWithData(`the built-in ${name} matches its public trace`, (data) => {
    const reference = publicTrace(data(`traces/${stem}.csv`), column);
    close(largestDifference(voltages(loadModel(name)), reference), 0, uncertainty + 0.01);
  });
}

testWithData("the built-in bueno-orovio-2008 has the APD90 of its public trace", (data) => {
  const reference = publicTrace(data("traces/bueno_2007_epi.csv"), 2);
  close(apd90(voltages(loadModel("bueno-orovio-2008"))), apd90(reference), 1);
});

async function speedAlong(changes, distance) {
  using sim = await Simulation.open(cable.with(changes), { quiet: true });
  const { near, far } = sim.run().probes;
  return distance / (far.activationMs - near.activationMs);
}

Deno.test("Bernus's cell rests where Krause (2013) found, and its wave has the converged speed", async () => {
  close(voltages(loadModel("bernus-2002"), 9).at(-1), -90.272, 0.2);
  const tissue = { cell: "bernus-2002", conductivity: "2 mS/cm", surfaceToVolume: "1000 /cm" };
  // An independent finite-difference program converges to 0.898 m/s.
  close(
    await speedAlong({ mesh: { spacing: "0.02 mm" }, tissue, time: { step: "5 us" } }, 5),
    0.898,
    0.015,
  );
});

Deno.test("Hodgkin and Huxley's axon conducts at their 18.8 m/s at 18.5 degrees", async () => {
  const faster = 3 ** 1.22;
  // Gates that are faster by a factor act as a smaller time unit and a larger capacitance do.
  const tissue = {
    cell: "hodgkin-huxley-1952",
    conductivity: `${100 / 35.4} S/m`,
    surfaceToVolume: `${2 / 0.238} /mm`,
    capacitance: `${faster} uF/cm2`,
    factors: { gNa: 1 / faster, gK: 1 / faster, gL: 1 / faster },
  };
  const speed = await speedAlong({
    mesh: { box: "100 mm", spacing: "0.25 mm" },
    tissue,
    stimuli: [{ ...cable.data.stimuli[0], box: { from: "0 mm", to: "10 mm" } }],
    time: { end: "22 ms" },
    probes: { near: "40 mm", far: "80 mm" },
  }, 40);
  close(speed * faster, 18.8, 0.15);
});

for (const cell of builtInModels()) {
  Deno.test(`the built-in ${cell} carries a wave with default settings`, async () => {
    const slow = cable.with({
      tissue: { cell },
      stimuli: [{
        ...cable.data.stimuli[0],
        box: { from: "0 mm", to: "2 mm" },
        current: "40 uA/uF",
      }],
      time: { end: "70 ms" },
    });
    using sim = await Simulation.open(slow, { quiet: true });
    const { activatedFraction, probes: { near, far } } = sim.run();
    equal(activatedFraction, 1);
    ok(far.activationMs - near.activationMs > 1.5 && far.peakMv < 60, JSON.stringify([near, far]));
  });
}
