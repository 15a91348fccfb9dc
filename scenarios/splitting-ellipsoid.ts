/**
 * The benchmark of Lindner et al. (2023), Int J Numer Meth Biomed Eng, doi:10.1002/cnm.3666: a
 * smooth stimulus at the apex of a truncated ellipsoid, with their semi-implicit scheme. This is
 * their coarsest level; each next one halves the spacing and the step.
 */
import { scenario } from "rheobase";

export const tissue = {
  cell: "beeler-reuter-1977",
  parameters: {
    V: "-84.57 mV",
    Cai: 2e-4,
    d: 0.00298,
    f: 1,
    h: 0.9877,
    x1: 0.00565,
    rising: 1 / 0.083,
    levelling: 1 / 0.057,
  },
  conductivity: { along: "0.1334177 S/m", across: "0.0176062 S/m" },
  surfaceToVolume: "140 /mm",
  capacitance: "1 uF/cm2",
} as const;

export const pulse = {
  current: "20 uA/cm2",
  duration: "2 ms",
  rise: "0.25 ms",
  margin: "0.5 mm",
} as const;

export default scenario({
  physics: "monodomain",
  mesh: {
    ellipsoid: { radius: "7 mm", length: "17 mm", wall: "3 mm", cut: "10 mm" },
    spacing: "0.76 mm",
    fibreRule: { helix: { endo: "90 deg", epi: "-90 deg" } },
  },
  method: { scheme: "semi-implicit", interpolate: "states" },
  tissue,
  stimuli: [{ sphere: { centre: "0 0 -17 mm", radius: "1.5 mm" }, ...pulse }],
  activation: { threshold: "-40 mV" },
  time: { end: "30 ms", step: "0.1 ms" },
  probes: { z5: "0.1 0.1 -19.8 mm", z6: "-0.98 -3.3 -16.2 mm", z7: "-1.6 4.5 -15.8 mm" },
  output: { every: "1 ms" },
});
