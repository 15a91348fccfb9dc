/**
 * A toy heart on spectral elements: a small ellipsoid with rule-based fibres, whose base has atrial
 * cells. A ring that does not conduct parts that from the ventricle, and a fast bundle crosses it.
 */
import { scenario } from "rheobase";

const membrane = { surfaceToVolume: "140 /mm", capacitance: "1 uF/cm2" } as const;
const muscle = { conductivity: { along: "0.5 S/m", across: "0.25 S/m" }, ...membrane } as const;

export default scenario({
  physics: "monodomain",
  mesh: {
    ventricle: { radius: "3 mm", length: "11 mm", wall: "2 mm", apexWall: "2 mm" },
    spacing: "1.6 mm",
    regions: [
      { tag: 10, box: { from: "-9 -9 -3 mm", to: "9 9 1 mm" } },
      { tag: 11, box: { from: "-9 -9 -6 mm", to: "9 9 -3 mm" } },
      { tag: 12, box: { from: "0 -1.5 -8 mm", to: "9 1.5 -2 mm" } },
    ],
  },
  method: { space: "spectral", degree: 2 },
  tissue: [
    { region: [1, 2, 3], cell: "tentusscher-2006-epi", ...muscle },
    { region: 11, cell: "tentusscher-2006-epi", conductivity: "0 S/m", ...membrane },
    { region: 10, cell: "courtemanche-1998", ...muscle },
    { region: 12, cell: "tentusscher-2006-endo", conductivity: "1 S/m", ...membrane },
  ],
  stimuli: [{
    sphere: { centre: "-4 0 0 mm", radius: "2 mm" },
    current: "50 uA/uF",
    duration: "2 ms",
  }],
  time: { end: "28 ms", step: "0.05 ms" },
  probes: { atrium: "0 4 -1 mm", bundle: "3.7 0 -4.5 mm", apex: "0 0 -12 mm" },
  traces: { states: ["calcium.Cai"] },
});
