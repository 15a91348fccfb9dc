/**
 * Model A of Benedusi et al. (2024), arXiv:2403.04491: a square cell with Hodgkin and Huxley's
 * channels, which a sodium conductance fires every 10 ms. At 1 ms its voltage is 36.67 mV.
 */
import { scenario } from "rheobase";

export const SOLUTIONS = {
  temperature: "300 K",
  species: {
    Na: { valence: 1, diffusivity: "1.33 um2/ms", inside: "12 mM", outside: "100 mM" },
    K: { valence: 1, diffusivity: "1.96 um2/ms", inside: "125 mM", outside: "4 mM" },
    Cl: { valence: -1, diffusivity: "2.03 um2/ms", inside: "137 mM", outside: "104 mM" },
  },
} as const;

export default scenario({
  physics: "knp-emi",
  mesh: {
    box: "1 1 um",
    spacing: "0.03125 um",
    regions: [{ tag: 1, box: { from: "0.25 0.25 um", to: "0.75 0.75 um" } }],
  },
  method: { solver: "amg", tolerance: 1e-6 },
  ...SOLUTIONS,
  extracellular: { region: 0 },
  cells: [{ region: 1, name: "neuron", cell: "hodgkin-huxley-ions" }],
  synapses: [{ species: "Na", conductance: "40 S/m2", decay: "2 ms", period: "10 ms" }],
  time: { end: "1 ms", step: "0.02 ms" },
  probes: { membrane: "0.25 0.5 um" },
  bulkProbes: { inside: "0.5 0.5 um", outside: "0.15 0.15 um" },
});
