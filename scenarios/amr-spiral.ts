/**
 * The spiral of Trangenstein and Kim (2004) on a sheet of 6 cm, with two levels of patches that
 * follow its front. The second stimulus is 5 ms earlier than theirs, which comes just too late to be
 * blocked. In the report, choose the field "Patches".
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  method: { space: "block-amr", levels: 3, ratio: 4 },
  mesh: { box: "60 60 mm", spacing: "3 mm" },
  tissue: {
    cell: "trangenstein-kim-2004",
    conductivity: "0.125 S/m",
    surfaceToVolume: "100 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [
    { box: { from: "0 mm", to: "1.5 mm" }, current: "100 uA/cm2", duration: "1 ms" },
    {
      box: { from: "0 0 mm", to: "30 30 mm" },
      current: "50 uA/cm2",
      start: "310 ms",
      duration: "1 ms",
    },
  ],
  time: { end: "460 ms" },
  probes: { near: "15 45 mm", far: "45 45 mm" },
  output: { every: "9 ms" },
});
