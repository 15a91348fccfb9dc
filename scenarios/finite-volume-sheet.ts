/**
 * A bidomain sheet on finite volumes, with fully implicit steps. A cathode starts the wave, which
 * crosses a band that conducts poorly and has narrower cells.
 */
import { scenario } from "rheobase";

const tissue = {
  cell: "mitchell-schaeffer-2003",
  intracellular: { along: "0.3 S/m", across: "0.1 S/m" },
  extracellular: { along: "0.2 S/m", across: "0.135 S/m" },
  surfaceToVolume: "100 /mm",
  capacitance: "1 uF/cm2",
} as const;

export default scenario({
  physics: "bidomain",
  method: { space: "finite-volume" },
  mesh: {
    grid: [
      [{ length: "4 mm", spacing: "0.2 mm" }, { length: "1 mm", spacing: "0.1 mm" }, {
        length: "3 mm",
        spacing: "0.2 mm",
      }],
      [{ length: "4.5 mm", spacing: "0.15 mm" }],
    ],
    regions: [{ tag: 1, box: { from: "4 0 mm", to: "5 3 mm" } }],
  },
  tissue: [tissue, { ...tissue, region: 1, intracellular: "0.03 S/m" }],
  electrodes: [
    { box: { from: "0 0 mm", to: "1 1 mm" }, current: "-60 uA", duration: "2 ms" },
    { box: { from: "7 mm", to: "8 mm" }, current: "60 uA", duration: "2 ms" },
  ],
  time: { end: "30 ms", step: "0.1 ms" },
  probes: { before: "3 1 mm", beyond: "6 1 mm" },
  output: { every: "1 ms" },
});
