/** A small left ventricle with curved patches and turning fibres, paced from its apex. */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  mesh: { ventricle: { radius: "6 mm", length: "15 mm", wall: "2 mm" }, spacing: "0.125 mm" },
  method: { space: "trees" },
  tissue: {
    cell: "bernus-2002",
    conductivity: { along: "2 mS/cm", across: "0.5 mS/cm" },
    surfaceToVolume: "1000 /cm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    sphere: { centre: "0 0 -15 mm", radius: "1.5 mm" },
    current: "100 uA/cm2",
    duration: "1 ms",
  }],
  time: { end: "50 ms", step: "0.05 ms" },
  probes: { equator: "7 0 -3 mm", base: "6.8 0 -0.5 mm" },
  output: { every: "2 ms" },
});
