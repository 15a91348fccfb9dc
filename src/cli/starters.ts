/** A scenario of each physics that runs in seconds, with a comment for its keys. */
import type { ScenarioData } from "../simulation/settings.ts";

export interface Starter {
  about: string;
  data: ScenarioData;
  /** By key. They add to `COMMENTS`, or replace them. */
  comments: Record<string, string>;
}

export const COMMENTS: Record<string, string> = {
  mesh: "One, two or three lengths. For your own mesh, give a file and its unit instead.",
  tissue: "The cell is a built-in model, or the path of a .cellml or .mmt file.",
  stimuli: "Each acts on a box, a sphere, a region or a list of nodes. A period repeats it.",
  time: "Without a step, the solver chooses one.",
  probes: "Points whose voltage goes to probes.csv.",
  output: "The time between frames, for the report's animation and for ParaView.",
};

const MEMBRANE = { surfaceToVolume: "140 /mm", capacitance: "1 uF/cm2" } as const;
const CELLULAR = {
  mesh: "A box with a tag for each cell. For your own mesh, give a file and its unit instead.",
  extracellular: "The tags of the space between the cells.",
  cells: "A membrane lies wherever one of these regions meets that space.",
  probes: "Points on a membrane, whose voltage goes to probes.csv.",
};

export const STARTERS: Record<string, Starter> = {
  monodomain: {
    about: "A wave spreads from one corner of a sheet of ventricular muscle.",
    data: {
      physics: "monodomain",
      mesh: { box: "10 5 mm", spacing: "0.1 mm" },
      tissue: {
        cell: "tentusscher-2006-epi",
        fibre: [1, 0, 0],
        conductivity: { along: "0.25 S/m", across: "0.12 S/m" },
        ...MEMBRANE,
      },
      stimuli: [{
        box: { from: "0 0 mm", to: "1.5 1.5 mm" },
        current: "50 uA/uF",
        duration: "2 ms",
      }],
      time: { end: "25 ms" },
      probes: { middle: "5 2.5 mm", far: "10 5 mm" },
      output: { every: "0.5 ms" },
    },
    comments: {},
  },
  bidomain: {
    about: "A wave runs along a strip of muscle, and two electrodes in the bath record it.",
    data: {
      physics: "bidomain",
      mesh: {
        box: "8 3 mm",
        spacing: "0.1 mm",
        regions: [{ tag: 1, box: { from: "0 1.5 mm", to: "8 3 mm" } }],
      },
      tissue: {
        cell: "tentusscher-2006-epi",
        fibre: [1, 0, 0],
        intracellular: { along: "0.34 S/m", across: "0.2 S/m" },
        extracellular: { along: "0.62 S/m", across: "0.4 S/m" },
        ...MEMBRANE,
      },
      bath: { region: 1, conductivity: "1 S/m" },
      stimuli: [{ box: { from: "0 0 mm", to: "1 1.5 mm" }, current: "50 uA/uF", duration: "2 ms" }],
      ecg: { electrodes: { tip: "5 2 mm", ring: "3 2 mm" }, leads: { bipolar: ["tip", "ring"] } },
      time: { end: "15 ms" },
      probes: { middle: "4 1 mm", far: "8 1 mm" },
      output: { every: "0.5 ms" },
    },
    comments: {
      bath: "These tags conduct, but have no cells. The tissue takes the others.",
      ecg: "Their potentials and differences go to ecg.csv.",
    },
  },
  purkinje: {
    about: "An impulse runs down a Purkinje fibre and into its two branches.",
    data: {
      physics: "purkinje",
      purkinje: {
        network: {
          points: ["0 0 mm", "20 0 mm", "40 10 mm", "35 -12 mm"],
          edges: [[0, 1, 2], [1, 3]],
          root: 0,
        },
        cell: "difrancesco-noble-1985",
        velocity: "3 m/s",
        pacing: { current: "100 uA/uF", duration: "1 ms" },
      },
      time: { end: "20 ms" },
      probes: { fork: "20 0 mm", end: "40 10 mm" },
      output: { every: "0.5 ms" },
    },
    comments: { purkinje: "The network may also come from a file, or be grown as a tree." },
  },
  emi: {
    about: "A myocyte in a bath fires, and excites its neighbour through a gap junction.",
    data: {
      physics: "emi",
      mesh: {
        box: "240 60 um",
        spacing: "5 um",
        regions: [
          { tag: 1, box: { from: "20 20 um", to: "120 40 um" } },
          { tag: 2, box: { from: "120 20 um", to: "220 40 um" } },
        ],
      },
      extracellular: { region: 0, conductivity: "2 S/m" },
      cells: [{
        region: [1, 2],
        cell: "tentusscher-2006-epi",
        conductivity: "0.4 S/m",
        capacitance: "1 uF/cm2",
      }],
      gapJunctions: { conductance: "200 S/m2" },
      stimuli: [{ region: 1, current: "100 uA/cm2", duration: "1 ms" }],
      time: { end: "4 ms" },
      probes: { first: "70 20 um", second: "170 20 um" },
      output: { every: "0.1 ms" },
    },
    comments: { ...CELLULAR, gapJunctions: "Wherever two cells meet." },
  },
  "knp-emi": {
    about: "A synapse fires a square neuron, and ions move in and around it.",
    data: {
      physics: "knp-emi",
      mesh: {
        box: "1 1 um",
        spacing: "0.05 um",
        regions: [{ tag: 1, box: { from: "0.25 0.25 um", to: "0.75 0.75 um" } }],
      },
      temperature: "300 K",
      species: {
        Na: { valence: 1, diffusivity: "1.33 um2/ms", inside: "12 mM", outside: "100 mM" },
        K: { valence: 1, diffusivity: "1.96 um2/ms", inside: "125 mM", outside: "4 mM" },
        Cl: { valence: -1, diffusivity: "2.03 um2/ms", inside: "137 mM", outside: "104 mM" },
      },
      extracellular: { region: 0 },
      cells: [{ region: 1, name: "neuron", cell: "hodgkin-huxley-ions" }],
      synapses: [{ species: "Na", conductance: "40 S/m2", decay: "2 ms" }],
      time: { end: "4 ms" },
      probes: { membrane: "0.25 0.5 um" },
      output: { every: "0.2 ms" },
    },
    comments: {
      ...CELLULAR,
      species: "The ions, with the concentrations that they start from.",
      synapses: "A conductance that opens at once, and decays.",
    },
  },
};
