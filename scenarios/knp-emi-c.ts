/**
 * After Model C of Benedusi et al. (2024): sodium enters the heads of a dendrite's spines, between
 * two glial processes. The cells are generated stand-ins for their imaged ones.
 */
import { type Lengths, scenario } from "rheobase";
import { SOLUTIONS } from "./knp-emi-a.ts";

/** The foot and the head of each. */
const SPINES: [Lengths, Lengths][] = [
  ["1.5 4 2.5 um", "1.5 6 2.5 um"],
  ["3 4 2.5 um", "3.25 2 3 um"],
  ["5 4 2.5 um", "4.75 5.75 3.5 um"],
  ["6.5 4 2.5 um", "6.5 2.25 1.75 um"],
];

export default scenario({
  physics: "knp-emi",
  mesh: {
    box: "8 8 5 um",
    spacing: "0.25 um",
    inclusions: [
      {
        tag: 1,
        branches: [
          { from: "0 4 2.5 um", to: "8 4 2.5 um", radius: "0.6 um" },
          ...SPINES.map(([from, to]) => ({ from, to, radius: "0.25 um" }) as const),
        ],
      },
      { tag: 2, branches: SPINES.map(([, from]) => ({ from, radius: "0.5 um" })) },
      { tag: 3, branches: [{ from: "0 7.3 1 um", to: "8 7 1.8 um", radius: "0.6 um" }] },
      { tag: 4, branches: [{ from: "0 1 1.2 um", to: "8 0.8 4 um", radius: "0.5 um" }] },
    ],
  },
  ...SOLUTIONS,
  extracellular: { region: 0 },
  cells: [
    { region: [1, 2], name: "dendrite", cell: "leak" },
    { region: [3, 4], cell: "kir-pump" },
  ],
  synapses: [{ region: 2, species: "Na", conductance: "80 S/m2" }],
  time: { end: "4 ms", step: "0.1 ms" },
  probes: { head: "1.5 6.5 2.5 um", glia: "4 7.15 2 um" },
  bulkProbes: { head: "1.5 6 2.5 um", cleft: "1.5 6.7 2.5 um" },
  output: { every: "1 ms" },
});
