/** The sheet from the second stimulus on. As a program it prints the activations until a time. */
import { Comm, type Team } from "../../../src/native/comm.ts";
import type { BlockAmr } from "../../../src/physics/amr/amr.ts";
import { amrOf, dataOf, everywhere, runTo, secondAt } from "./cases.ts";

/** Cells along a side. */
export const FINEST = 320;
/** In ms: the paper's time for the second stimulus, and one at which it is blocked to the right. */
export const LATE = 315, EARLY = 310;
const THRESHOLD = -30;

/** Until then the wave is plane, so a cable of the finest cells has the sheet's state. Collective. */
export function sheetAtSecondStimulus(time: number, levels: number, team?: Team): BlockAmr {
  using cable = runTo(
    amrOf(dataOf(1, FINEST, { levels: 1 }), { comm: Comm.self(), threads: 1 }),
    time,
  );
  const stride = 4 ** (levels - 1),
    sheet = amrOf(dataOf(2, FINEST / stride, { levels }, secondAt(time)), team);
  const [line, { fields, level }] = [cable, sheet].map(({ hierarchy }) => hierarchy.rungs[0].tier);
  level.patches.eachNode((node, i) =>
    fields.forEach((field, f) => field[node] = line.fields[f][stride * i])
  );
  sheet.clock.time = time;
  return sheet;
}

/** For every node, when it first rises through a threshold; 0 if it does not. Collective. */
export function activationsUntil(sheet: BlockAmr, end: number): Float64Array {
  const { clock, rate, voltage } = sheet, times = new Float64Array(voltage.length);
  // A sheet that was given its state shows it only after a step.
  let shown = clock.steps > 0;
  sheet.advance(end, (step) => {
    for (let node = 0; shown && node < times.length; node++) {
      const above = voltage[node] - THRESHOLD;
      if (!times[node] && above >= 0 && above < step * rate[node]) {
        times[node] = clock.time - above / rate[node];
      }
    }
    shown = true;
  });
  return everywhere(sheet, times);
}

if (import.meta.main) {
  using sheet = sheetAtSecondStimulus(EARLY, 3);
  const times = activationsUntil(sheet, Number(Deno.args[0]));
  if (Comm.world().rank === 0) console.log(JSON.stringify([...times]));
}
