/**
 * The slab benchmark of Niederer et al. (2011), Phil Trans R Soc A 369:4331: a wave crosses a
 * block of ventricular tissue from one corner to the opposite one.
 */
import { scenario } from "rheobase";

export default scenario({
  physics: "monodomain",
  mesh: { box: "20 7 3 mm", spacing: "0.2 mm" },
  tissue: {
    cell: "tentusscher-2006-epi",
    fibre: [1, 0, 0],
    intracellular: { along: "0.17 S/m", across: "0.019 S/m" },
    extracellular: { along: "0.62 S/m", across: "0.24 S/m" },
    surfaceToVolume: "140 /mm",
    capacitance: "1 uF/cm2",
  },
  stimuli: [{
    box: { from: "0 0 0 mm", to: "1.5 1.5 1.5 mm" },
    current: "50000 uA/cm3",
    start: "0 ms",
    duration: "2 ms",
  }],
  activation: { threshold: "0 mV" },
  time: { end: "60 ms" },
  probes: {
    P1: "0 0 0 mm",
    P2: "0 7 0 mm",
    P3: "20 0 0 mm",
    P4: "20 7 0 mm",
    P5: "0 0 3 mm",
    P6: "0 7 3 mm",
    P7: "20 0 3 mm",
    P8: "20 7 3 mm",
    P9: "10 3.5 1.5 mm",
  },
});
