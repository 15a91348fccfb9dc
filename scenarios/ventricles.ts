/**
 * Two ventricles with rule-based fibres and three layers of cells, paced at the apex. The mesh is
 * coarse and the tissue conducts more than real muscle does, so that a laptop runs it in a minute.
 */
import { scenario } from "rheobase";

const muscle = {
  conductivity: { along: "1.2 S/m", across: "0.6 S/m" },
  surfaceToVolume: "140 /mm",
  capacitance: "1 uF/cm2",
} as const;

export default scenario({
  physics: "monodomain",
  mesh: { biventricle: {}, spacing: "1.5 mm" },
  tissue: [
    { region: [1, 4], cell: "tentusscher-2006-endo", ...muscle },
    { region: [2, 5], cell: "tentusscher-2006-mid", ...muscle },
    { region: [3, 6], cell: "tentusscher-2006-epi", ...muscle },
  ],
  stimuli: [{
    sphere: { centre: "0 0 -79 mm", radius: "6 mm" },
    current: "50 uA/uF",
    duration: "2 ms",
  }],
  time: { end: "100 ms" },
  probes: { left: "30 0 -5 mm", septum: "-30 0 -5 mm", right: "-61.5 0 -5 mm" },
  output: { every: "5 ms" },
});
