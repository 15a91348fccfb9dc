/** The Niederer slab with both of its domains, and an electrogram across it. */
import slab from "./niederer.ts";

export default slab.with({
  physics: "bidomain",
  ecg: {
    electrodes: { near: "2 3.5 3 mm", far: "18 3.5 3 mm" },
    leads: { bipolar: ["far", "near"] },
  },
});
