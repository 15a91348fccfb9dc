/**
 * After Model B of Benedusi et al. (2024): an astrocyte takes up the potassium that is released on
 * one side of it. The cell is a generated stand-in for their imaged one, and a fifth of its size.
 */
import { type Lengths, scenario } from "rheobase";
import { SOLUTIONS } from "./knp-emi-a.ts";

const SOMA = "9 7 4 um";
const TIPS: Lengths[] = [
  "2 4 3 um",
  "2.5 11 5 um",
  "9 12 2.5 um",
  "16 10 5 um",
  "15 2.5 3 um",
  "8 2 5.5 um",
];

export default scenario({
  physics: "knp-emi",
  mesh: {
    box: "18 14 8 um",
    spacing: "0.5 um",
    inclusions: [{
      tag: 1,
      branches: [
        { from: SOMA, radius: "2 um" },
        ...TIPS.map((to) => ({ from: SOMA, to, radius: "0.7 um" }) as const),
      ],
    }],
  },
  ...SOLUTIONS,
  extracellular: { region: 0 },
  cells: [{ region: 1, name: "astrocyte", cell: "kir-pump" }],
  sources: [{
    box: { from: "0 um", to: "9 um" },
    rates: { K: "10 mM/ms", Na: "-10 mM/ms" },
    duration: "2 ms",
  }],
  time: { end: "5 ms", step: "0.1 ms" },
  probes: { near: "2 4 3.7 um", far: "16 10 5.7 um" },
  bulkProbes: { near: "2 7 4 um", far: "16 7 4 um" },
  output: { every: "1 ms" },
});
