/** A strand of twenty myocytes in a bath. A wave jumps from each to the next at a gap junction. */
import { scenario } from "rheobase";

const TAGS = Array.from({ length: 20 }, (_, k) => k + 1);

export default scenario({
  physics: "emi",
  mesh: {
    box: "2040 60 um",
    spacing: "5 um",
    regions: TAGS.map((tag) => ({
      tag,
      box: { from: `${100 * tag - 80} 20 um`, to: `${100 * tag + 20} 40 um` },
    })),
  },
  extracellular: { region: 0, conductivity: "2 S/m" },
  cells: [{
    region: TAGS,
    cell: "tentusscher-2006-epi",
    conductivity: "0.4 S/m",
    capacitance: "1 uF/cm2",
  }],
  gapJunctions: { conductance: "2000 S/m2" },
  stimuli: [{ region: [1, 2, 3], current: "100 uA/cm2", duration: "1 ms" }],
  time: { end: "8 ms" },
  probes: { eighth: "770 20 um", sixteenth: "1570 20 um" },
  output: { every: "0.5 ms" },
});
