/**
 * Fibrillation in a sheet. A second stimulus across the tail of a plane wave starts a spiral, and
 * the steep restitution of its cells breaks that into many, as in Qu, Xie, Garfinkel and Weiss
 * (2000), Ann Biomed Eng 28:755. `tips.csv` follows the rotors.
 */
import { scenario } from "rheobase";

const pulse = { current: "50 uA/uF", duration: "2 ms" } as const;

export default scenario({
  physics: "monodomain",
  mesh: { box: "30 30 mm", spacing: "0.15 mm" },
  tissue: {
    cell: "luo-rudy-1991",
    parameters: { "isi.gsi": 0.052, "ik.gK": 0.423 },
    conductivity: "0.035 S/m",
    surfaceToVolume: "140 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [
    { ...pulse, box: { from: "0 0 mm", to: "30 1 mm" } },
    { ...pulse, box: { from: "0 0 mm", to: "24 15 mm" }, start: "183 ms" },
  ],
  activation: { threshold: "-40 mV" },
  time: { end: "750 ms" },
  reentry: {},
  probes: { centre: "15 15 mm", corner: "28 28 mm" },
  output: { every: "10 ms" },
}, import.meta.url);
