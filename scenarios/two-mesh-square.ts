/**
 * The square of Whiteley (2008), Ann Biomed Eng 36:1398, at half its size and with its scheme. Only
 * the sodium current is on the fine mesh. Without `scheme` and the three keys after it, the same two
 * meshes take the default second-order steps.
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "bidomain",
  mesh: { box: "10 10 mm", spacing: "0.1 mm" },
  method: {
    twoMesh: { spacing: "0.5 mm", fast: "INa", slowStep: "1 ms" },
    scheme: "semi-implicit",
    interpolate: "currents",
    cells: "backward-euler",
    solve: "coupled",
  },
  tissue: {
    cell: "noble-1998",
    intracellular: { along: "0.13 S/m", across: "0.026 S/m" },
    extracellular: { along: "0.13 S/m", across: "0.065 S/m" },
    surfaceToVolume: "140 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    box: { from: "0 0 mm", to: "1 1 mm" },
    current: "50 uA/uF",
    start: "1 ms",
    duration: "2 ms",
  }],
  activation: { threshold: "-85 mV" },
  time: { end: "260 ms", step: "0.1 ms" },
  probes: { centre: "5 5 mm", along: "10 5 mm", across: "5 10 mm" },
  measures: ["peakRate", "timeAbove", "normalSpeed", "extracellularCurrent"],
  output: { every: "5 ms" },
});
