/**
 * A thin wall with four veins, as 1.4 mm triangles that are curved and of degree 5. For a surface of
 * your own: `mesh: { file: "atrium.stl", unit: "mm" }`.
 */
import { scenario } from "rheobase";

export const VEINS = [[7, 0, 3.9], [0, 7.7, -2.2], [-7.7, 0, 2.2], [0, -7, -3.9]];

export default scenario({
  physics: "monodomain",
  method: { space: "surface-hp", degree: 5 },
  mesh: {
    sphere: { radius: "8 mm" },
    spacing: "1.4 mm",
    regions: VEINS.map(([x, y, z]) => ({
      tag: 1,
      sphere: { centre: `${x} ${y} ${z} mm` as const, radius: "2.3 mm" },
    })),
  },
  tissue: {
    region: 0,
    cell: "courtemanche-1998",
    conductivity: "0.13341 S/m",
    surfaceToVolume: "140 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    sphere: { centre: "0 0 8 mm", radius: "3 mm" },
    current: "50 uA/cm2",
    duration: "2 ms",
  }],
  ecg: {
    medium: "0.67 S/m",
    electrodes: { tip: "5 5 1 mm", ring: "5 5 -1 mm" },
    leads: { bipolar: ["tip", "ring"] },
  },
  time: { end: "60 ms" },
  probes: { equator: "5.66 5.66 0 mm", pole: "0 0 -8 mm" },
  output: { every: "2 ms" },
});
