import { cacheFolder } from "../native/cache.ts";
import { withSettings } from "../scenario/load.ts";
import { buildFor } from "../simulation/build.ts";
import { check } from "../simulation/check.ts";
import { loadScenario } from "../simulation/settings.ts";

export async function build(files: string[], { set }: { set?: string[] }): Promise<void> {
  const scenarios = await Promise.all(
    files.map(async (file) => withSettings(await loadScenario(file), set)),
  );
  // A few steps reach the code that setting up does not.
  buildFor(() => scenarios.forEach((scenario) => check(scenario, { timed: true })));
  console.error(`Built in ${cacheFolder()}`);
  if (files.length === 0) console.error("Name your scenarios to build their cell models too.");
}
