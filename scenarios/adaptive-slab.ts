/**
 * The thin slab of Krause (2013, PhD thesis, Università della Svizzera italiana): a wave spreads
 * from its middle along oblique fibres, and the mesh is fine only at the front.
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  mesh: { box: "10 10 0.625 mm", spacing: "0.0390625 mm" },
  method: { space: "trees" },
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
  time: { end: "25 ms", step: "0.025 ms" },
  probes: { along: "7.5 7.5 mm", near: "10 10 mm", across: "2.5 7.5 mm", far: "0 10 mm" },
  output: { every: "1 ms" },
});
