import { organs } from "../../scenarios/verification/torso-multigrid/models.ts";

export const FORK = {
  points: ["0 0 2 mm", "0 0 4 mm", "3 0 5 mm", "-3 1 5 mm", "9 9 9 mm"],
  edges: [[0, 1, 2], [1, 3]],
  root: 0,
};

/** A small heart with a forked fibre, which a shock meets on its way. */
export const small = organs.with({
  mesh: { spacing: "1 mm" },
  tissue: { cell: "luo-rudy-1991" },
  purkinje: {
    network: FORK,
    cell: "luo-rudy-1991",
    pacing: { current: "200 uA/uF", duration: "1 ms" },
  },
  stimuli: [{
    sphere: { centre: "8 0 0 mm", radius: "3 mm" },
    current: "90 uA/uF",
    duration: "1 ms",
  }],
  electrodes: [
    { sphere: { centre: "0 0 -20 mm", radius: "5 mm" }, voltage: "0 V" },
    {
      box: { from: "-8 10 -4 mm", to: "-4 16 4 mm" },
      voltage: "1 V",
      start: "1.25 ms",
      waveform: [["0 ms", 1], ["0.5 ms", 1], ["0.5 ms", -1], ["0.75 ms", -0.5]],
    },
  ],
  ecg: { electrodes: { RA: "-17 0 24 mm", LA: "17 0 24 mm", LL: "17 0 -24 mm" } },
  probes: { wall: "8 0.3 0.3 mm" },
  time: { end: "3 ms" },
});
