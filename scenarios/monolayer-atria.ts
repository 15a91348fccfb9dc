/**
 * Two atria as one layer of cells, with a septum where three sheets meet, and electrograms beside
 * the right wall. For a surface of your own: `mesh: { file: "atrium.pts" }`.
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  method: { space: "monolayer" },
  mesh: { atria: { radius: "10 mm" }, spacing: "0.25 mm" },
  tissue: {
    cell: "courtemanche-1998",
    conductivity: { along: "1.25 S/m", across: "0.8 S/m" },
    surfaceToVolume: "240 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    patch: { centre: "-8 10 0 mm", area: "12 mm2" },
    current: "80 uA/cm2",
    duration: "2 ms",
  }],
  ecg: {
    medium: "0.67 S/m",
    thickness: "1 mm",
    electrodes: { near: "7 11 0 mm", next: "9 11 0 mm", far: "8 15 0 mm" },
    leads: { bipolar: ["next", "near"] },
  },
  time: { end: "60 ms" },
  probes: { left: "-8 -10 0 mm", septum: "0 0 0 mm", right: "8 10 0 mm" },
  output: { every: "2 ms" },
});
