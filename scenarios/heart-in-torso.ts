/**
 * Ventricles of a rabbit's size in a chest with lungs, liver and bones, paced at the right
 * ventricle's apex. x points to the body's left, y to its back and z to its head.
 */
import { scenario } from "rheobase";

const MUSCLE = 10, LUNG = 11, LIVER = 12, BONE = 13, BLOOD = 14;

/** The base's centre, with the apex down, forward and to the left of it. */
const heart = { origin: "2 -2 8 mm" as const, axes: { x: [1, 0.6, 0.4], z: [-0.5, 0.3, 1] } };

/** Washio, Okada and Hisada's conductivities, which are raised to suit coarse voxels. */
const muscle = {
  intracellular: { along: "7.2 mS/cm", across: "2.4 mS/cm", normal: "2 mS/cm" },
  extracellular: { along: "6 mS/cm", across: "3 mS/cm" },
  surfaceToVolume: "2000 /cm",
  capacitance: "1 uF/cm2",
} as const;

export default scenario({
  physics: "bidomain",
  method: { space: "composite" },
  mesh: {
    spacing: "0.5 mm",
    parts: [
      { tag: MUSCLE, ellipsoid: { centre: "0 0 0 mm", radii: "36 26 52 mm" } },
      { tag: LUNG, ellipsoid: { centre: "-21 4 8 mm", radii: "9 14 22 mm" } },
      { tag: LUNG, ellipsoid: { centre: "22 6 10 mm", radii: "8 12 20 mm" } },
      { tag: LIVER, ellipsoid: { centre: "-6 0 -28 mm", radii: "20 15 10 mm" } },
      { tag: BONE, box: { from: "-2 14 -36 mm", to: "2 18 36 mm" } },
      { tag: BONE, box: { from: "-2 -22 -6 mm", to: "2 -20 22 mm" } },
      { tag: BLOOD, ellipsoid: { centre: "-4 0 -4 mm", radii: "11 8 14 mm" }, ...heart },
      {
        mesh: {
          biventricle: { radius: "5 mm", length: "16 mm", wall: "4 mm", right: { width: "4 mm" } },
          spacing: "0.9 mm",
        },
        ...heart,
      },
    ],
  },
  tissue: [
    { region: [1, 2, 4, 5], cell: "tentusscher-2006-endo", ...muscle },
    { region: [3, 6], cell: "tentusscher-2006-epi", ...muscle },
  ],
  bath: [
    { region: MUSCLE, conductivity: "2.56 mS/cm" },
    { region: LUNG, conductivity: "0.83 mS/cm" },
    { region: LIVER, conductivity: "1.67 mS/cm" },
    { region: BONE, conductivity: "0.06 mS/cm" },
    { region: BLOOD, conductivity: "7.8 mS/cm" },
  ],
  stimuli: [
    {
      sphere: { centre: "2 -9 -6 mm", radius: "2.5 mm" },
      current: "60 uA/uF",
      start: "5 ms",
      duration: "2 ms",
    },
  ],
  ecg: {
    electrodes: {
      RA: "-26 0 35 mm",
      LA: "26 0 35 mm",
      LL: "12 0 -48 mm",
      V1: "-6 -25 4 mm",
      V2: "5 -25 4 mm",
      V3: "12 -24 0 mm",
      V4: "20 -21 -4 mm",
      V5: "29 -14 -4 mm",
      V6: "35 0 -4 mm",
    },
  },
  time: { end: "380 ms" },
  output: { every: "10 ms", probesEvery: "0.5 ms" },
});
