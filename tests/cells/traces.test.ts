import { loadModel } from "../../src/cells/load.ts";
import { trace } from "../../src/cells/single/trace.ts";
import { close, testWithData } from "../fixtures.ts";
import { apd90, largestDifference, publicTrace, steppedVoltages } from "./beat.ts";

const MODELS = [
  ["tentusscher-2006-epi", "ten_tusscher_model_2006_epi", 1],
  ["tentusscher-2006-endo", "ten_tusscher_model_2006_endo", 14],
  ["tentusscher-2006-mid", "ten_tusscher_model_2006_M", 14],
  ["courtemanche-1998", "courtemanche_ramirez_nattel_1998", 15],
];

for (const [name, stem, column] of MODELS) {
  testWithData(`${name}, built in and from CellML, matches its public trace`, (data) => {
    const reference = publicTrace(data(`traces/${stem}.csv`), column);
    for (const model of [name, data(`cellml/${stem}.cellml`)].map((source) => loadModel(source))) {
      const controlled = Array.from(trace(model, 1000, 1), (cell) => cell.values[0]);
      // The traces themselves are good to 0.01 mV.
      close(largestDifference(controlled, reference), 0, 0.05, "the error with error control");
      close(apd90(steppedVoltages(model, "vector", 1000, 0.02)), apd90(reference), 1, "APD90");
    }
  });
}
