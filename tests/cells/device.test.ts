import { equal, ok, throws } from "node:assert/strict";
import { Offload } from "../../src/cells/device.ts";
import { loadModel } from "../../src/cells/load.ts";
import { CellStepper } from "../../src/cells/stepper.ts";
import { steppedBeat } from "../../src/cells/trial.ts";
import { close, folderWith, rheobase, testWithDevice, voltageModel } from "../fixtures.ts";
import { largestDifference } from "./beat.ts";

const pulse = (time) => time < 1 ? 60 : 0;

function beats(model, precision, end) {
  using offload = new Offload("cells", precision);
  const stepper = new CellStepper(model, "scalar");
  return [offload.population(stepper, Int32Array.of(0)), undefined]
    .map((cell) => steppedBeat(stepper, 0.02, end, pulse, cell).voltages);
}

// Between them they have gates, stiff and coupled states, conditions and removable singularities.
for (const name of ["tentusscher-2006-epi", "ohara-rudy-2011-endo", "fenton-karma-1998"]) {
  testWithDevice(`the OpenCL kernel of ${name} is the scalar one, to rounding`, () => {
    const [device, host] = beats(loadModel(name), "double", 40);
    ok(Math.max(...host) > 0, "the cell did not fire");
    close(largestDifference(device, host), 0, 1e-8, "the largest difference in mV");
  });
}

testWithDevice("mixed precision follows a whole beat, but not to the last digit", () => {
  const difference = largestDifference(...beats(loadModel("tentusscher-2006-epi"), "mixed", 350));
  ok(difference > 1e-8 && difference < 1e-3, `the largest difference is ${difference} mV`);
});

testWithDevice("a model that single precision cannot follow is refused", () => {
  using folder = folderWith({ "cancels.mmt": voltageModel("-0.1 * ((V + 1e9) - 999999920)") });
  throws(() => beats(loadModel(folder.path("cancels.mmt")), "mixed", 1), /cannot be mixed/);
});

testWithDevice("a device that is not there is named, with those that are", () => {
  const { code, stderr } = rheobase(
    ["check", "scenarios/niederer.ts", "--set", "mesh.spacing=1 mm", "--set", "method.device=all"],
    { env: { RHEOBASE_DEVICE: "no such card" } },
  );
  equal(code, 1);
  ok(/"no such card", which is in none of: \w/.test(stderr), stderr);
});
