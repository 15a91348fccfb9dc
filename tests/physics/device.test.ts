import { equal, ok, rejects } from "node:assert/strict";
import { Simulation } from "rheobase";
import { planOf, setUp } from "../../src/simulation/setup.ts";
import { cable, close, folderWith, testWithDevice, TISSUE, voltageModel } from "../fixtures.ts";

const sheet = cable.with({
  mesh: { box: "3 1 mm", spacing: "0.1 mm" },
  tissue: { cell: "luo-rudy-1991" },
  stimuli: [{ box: { from: "0 0 mm", to: "0.6 0.5 mm" }, current: "80 uA/uF", duration: "1 ms" }],
  method: { kernel: "scalar" },
  time: { end: "6 ms", step: "0.02 ms" },
  probes: { near: "1.55 0.52 mm", far: "2.9 1 mm" },
});

/** The physics after 6 ms, and its activation map. */
function finished(scenario) {
  const [physics, recorder] = setUp(planOf(scenario, 1, true));
  for (let time = 1; time <= 6; time++) {
    physics.advance(time, recorder.afterStep);
    recorder.catchUp();
  }
  using _ = physics;
  return {
    map: recorder.beats.mapsOf(0).activation,
    voltage: physics.snapshot().voltage,
    probe: recorder.probe("far").activationMs,
    solver: physics.solver.type,
  };
}

const CASES = {
  "one product": [{ time: { step: "0.01 ms" } }, "explicit"],
  "Chebyshev stages and blended mass": [{ method: { mass: "blended" } }, "explicit"],
  "a stiff part": [{ method: { diffusion: "locally-implicit" } }, "cg"],
  "consistent mass": [{ method: { mass: "consistent" } }, "cg"],
  "a bidomain": [{
    physics: "bidomain",
    tissue: { conductivity: null, intracellular: "0.2 S/m", extracellular: "0.4 S/m" },
    method: { tolerance: 1e-10 },
  }, "cg"],
};

for (const [name, [changes, solver]] of Object.entries(CASES)) {
  testWithDevice(`with ${name}, the cells or all on the device give the host's wave`, () => {
    const host = finished(sheet.with(changes));
    for (const device of ["cells", "all"]) {
      const run = finished(sheet.with(changes).with({ method: { device } }));
      equal(run.solver, solver);
      // Solves end at a relative 1e-7; all else differs by rounding.
      close(run.probe, host.probe, 1e-6);
      run.map.forEach((time, point) => close(time, host.map[point], 1e-6));
      run.voltage.forEach((v, point) => close(v, host.voltage[point], 1e-4));
    }
  });
}

testWithDevice("with all on the device, no field crosses between two outputs", () => {
  const perStep = (device) => {
    const scenario = sheet.with({ mesh: { spacing: "0.025 mm" }, method: { device }, stimuli: [] });
    const [physics, recorder] = setUp(
      planOf(scenario.with({ time: { step: "0.001 ms" } }), 1, true),
    );
    using _ = physics;
    physics.advance(0.002, recorder.afterStep);
    const before = physics.offload.device.copied;
    physics.advance(0.012, recorder.afterStep);
    return (physics.offload.device.copied - before) / 10 / physics.voltage.byteLength;
  };
  close(perStep("cells"), 4, 0.5, "the fields that cross in a hybrid step");
  ok(perStep("all") < 0.5, "more than the halo crosses");
});

testWithDevice("a state saved from the device goes on there as if nothing had happened", () => {
  const open = () =>
    setUp(planOf(sheet.with({ method: { device: "all", mass: "consistent" } }), 1, true))[0];
  using first = open();
  using second = open();
  first.advance(2, () => {});
  second.advance(0.1, () => {});
  second.restore(first.save());
  for (const physics of [first, second]) physics.advance(4, () => {});
  equal(second.snapshot().voltage.join(), first.snapshot().voltage.join());
});

testWithDevice("a value that is not finite on the device is reported with its node", async () => {
  using folder = folderWith({
    "bursts.mmt": voltageModel("if(V > 5000, log(-V), -0.001 * (V + 80))"),
  });
  const tissue = { ...TISSUE, cell: folder.path("bursts.mmt") };
  await rejects(async () => {
    using sim = await Simulation.open(
      sheet.with({
        tissue,
        stimuli: [{ region: 0, current: "9000 uA/uF", duration: "1 ms" }],
        method: { device: "all" },
      }),
      {
        quiet: true,
      },
    );
    sim.run();
  }, /became non-finite at node \d+/);
});

Deno.test("mixed precision needs a device", async () => {
  await rejects(
    Simulation.open(sheet.with({ method: { precision: "mixed" } })),
    /only with method.device/,
  );
});
