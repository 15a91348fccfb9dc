import { deepEqual, equal } from "node:assert/strict";
import verification from "../../scenarios/verification/purkinje.ts";
import { deviceChecks } from "../../scenarios/verification/purkinje/devices.ts";
import { forkChecks } from "../../scenarios/verification/purkinje/forks.ts";
import { pulseRun } from "../../scenarios/verification/purkinje/pulse.ts";
import { close, testWithDevice } from "../fixtures.ts";

Deno.test("the quick checks of Purkinje networks pass", async () => {
  const rows = [...forkChecks()];
  // The exact pulse and the equilibria come first.
  for await (const row of verification({ long: false })) if (rows.push(row) === 14) break;
  equal(rows.at(-1).number, 2);
  deepEqual(rows.filter(({ passed }) => !passed), []);
  // At this spacing the front is 2% slow, and it converges from there.
  close(pulseRun(0.1).speed, 1.2, 0.025);
});

testWithDevice("a network's four device versions give the host's wave", async () => {
  const rows = await Array.fromAsync(deviceChecks());
  equal(rows.filter(({ passed }) => passed).length, 4, JSON.stringify(rows));
});
