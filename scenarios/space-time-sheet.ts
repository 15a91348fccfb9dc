/**
 * The sheet of Krause (2013, PhD thesis, Università della Svizzera italiana), on slabs of space and
 * time. Only at the front are the elements small and the steps short.
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  mesh: { box: "10 10 mm", spacing: "0.078125 mm" },
  method: { space: "space-time", outputLevel: 2 },
  tissue: {
    cell: "bernus-2002",
    fibre: [1, 1, 0],
    conductivity: { along: "2 mS/cm", across: "0.25562 mS/cm" },
    surfaceToVolume: "1000 /cm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    box: { from: "3.75 3.75 mm", to: "6.25 6.25 mm" },
    current: "250 uA/cm2",
    duration: "0.25 ms",
  }],
  time: { end: "5 ms", step: "0.0078125 ms" },
  probes: { centre: "5 5 mm", along: "7.5 7.5 mm", across: "3.125 6.875 mm" },
  output: { every: "0.25 ms" },
});
