/**
 * Richardson's estimate of a level's error: two of its steps, against one of twice the length on
 * cells of twice the length. Both hold the level's interfaces, and are then thrown away.
 */
import { allRows } from "../../native/route.ts";
import { type Box, eachPlace, indexerOf, isEmpty, nodesOf } from "../../spaces/amr/box.ts";
import { Composite } from "../../spaces/amr/composite.ts";
import { Layout } from "../../spaces/amr/layout.ts";
import { Level } from "../../spaces/amr/level.ts";
import { Links } from "../../spaces/composite/links.ts";
import type { Problem } from "./problem.ts";
import type { Stimuli } from "./stimuli.ts";
import { Tier } from "./tier.ts";

/** The two results differ by 2³ − 2 times the error of one short step. */
const GAP_PER_ERROR = 6;

/** Strang's steps, with the half reactions between them joined. Collective. */
function stepAlone(tier: Tier, time: number, step: number, count: number): void {
  const alone = new Composite([tier.level]), voltage = { all: tier.voltage, parts: [tier.voltage] };
  tier.react(time, step / 2);
  for (let k = 1; k <= count; k++) {
    alone.diffuse(voltage, step, tier.tolerance);
    tier.react(time + (k - 0.5) * step, k < count ? step : step / 2);
  }
}

/** The whole cells of twice the length in each patch, on the same ranks. Collective. */
function coarsened({ crew, ground, layout: { boxes, owners }, width }: Level): Level {
  const halved = boxes.map(({ low, high }) => ({
    low: low.map((i) => i >> 1),
    high: high.map((i) => i >> 1),
  }));
  const kept = [...halved.keys()].filter((b) => !isEmpty(halved[b]));
  return new Level(
    ground,
    2 * width,
    new Layout(kept.map((b) => halved[b]), crew.comm, kept.map((b) => owners[b])),
    crew,
  );
}

/** Visits this rank's cells that no longer cell holds, and across which `voltage` varies by over `limit`. */
function eachSteepRemnant(
  { ground, patches, width }: Level,
  voltage: Float64Array,
  limit: number,
  visit: (i: number, j: number, k: number) => void,
): void {
  const stuffAt = ground.stuffsAt(width), longerAt = ground.stuffsAt(2 * width);
  patches.boxes.forEach((box, p) => {
    const at = indexerOf(nodesOf(box), patches.firsts[p]);
    eachPlace(box, (i, j, k) => {
      if (!stuffAt(i, j, k) || longerAt(i >> 1, j >> 1, k >> 1)) return;
      const corners = Array.from(
        { length: 1 << ground.dimension },
        (_, c) => voltage[at(i + (c & 1), j + (c >> 1 & 1), k + (c >> 2))],
      );
      if (Math.max(...corners) - Math.min(...corners) > limit) visit(i, j, k);
    });
  });
}

/**
 * The cells of a level on which the error that a front gathers across the tissue would pass the
 * tolerance, and the node updates that it took to find them. Collective.
 */
export function erringCells(
  given: Tier,
  problem: Problem,
  stimuli: Stimuli,
  time: number,
  step: number,
): [Box[], number] {
  const { context: { comm }, ground, pace, settings } = problem, { level } = given;
  using longer = coarsened(level);
  const [fine, coarse] = [level, longer].map((own) => new Tier(own, problem, stimuli));
  const coincident = new Links(longer.crew, level.layout.linksTo(longer.patches, 2));
  fine.values.set(given.values);
  given.fields.forEach((field, f) => coincident.copy(field, coarse.fields[f]));
  stepAlone(fine, time, step, 2);
  stepAlone(coarse, time, 2 * step, 1);

  const better = coincident.copy(fine.voltage, longer.vector());
  const size = comm.max(fine.voltage.reduce((most, v) => Math.max(most, Math.abs(v)), 0));
  const steps = Math.max(...ground.box.high) / (pace * step);
  const limit = settings.tolerance * size * GAP_PER_ERROR / steps, found: number[] = [];
  longer.eachNode((node, around, i, j, k) => {
    const errs = Math.abs(coarse.voltage[node] - better[node]) > limit && around.some(Boolean);
    if (errs) found.push(2 * i - 1, 2 * j - 1, 2 * k - 1, 2);
  });
  // Only level 0 has odd sides, thin strands and borders between tissues within a longer cell.
  if (level.width === 1) {
    eachSteepRemnant(level, fine.voltage, limit, (i, j, k) => found.push(i, j, k, 1));
  }
  const rows = allRows(comm, Float64Array.from(found));
  const boxes = Array.from({ length: rows.length / 4 }, (_, row) => {
    const low = [...rows.subarray(4 * row, 4 * row + ground.dimension)];
    return { low, high: low.map((i) => i + rows[4 * row + 3]) };
  });
  return [boxes, 2 * level.layout.nodes + longer.layout.nodes];
}
