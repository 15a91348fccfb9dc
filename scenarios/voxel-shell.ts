/**
 * A ventricle as an ellipsoidal shell of 0.25 mm voxels, whose fibres turn through its wall, paced
 * at the apex. For an image of your own: `mesh: { file: "labels.nii", fibres: "fibres.nii" }`.
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  method: { space: "voxel" },
  mesh: {
    spacing: "0.25 mm",
    parts: [{
      tag: 1,
      ellipsoid: { centre: "0 0 0 mm", radii: "11 11 17 mm" },
      wall: "2.25 mm",
      fibreRule: {},
    }],
  },
  tissue: {
    cell: "tentusscher-2006-epi",
    conductivity: { along: "0.6 S/m", across: "0.3 S/m" },
    surfaceToVolume: "100 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    sphere: { centre: "0 0 -16 mm", radius: "2.5 mm" },
    current: "60 uA/uF",
    duration: "2 ms",
  }],
  time: { end: "50 ms" },
  probes: { apex: "0 0 -16 mm", side: "10 0 0 mm", base: "0 0 16 mm" },
  output: { every: "5 ms" },
});
