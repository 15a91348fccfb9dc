import manifest from "../../deno.json" with { type: "json" };
import { instructionSet } from "../native/compiler.ts";
import { Device } from "../native/device/device.ts";
import { nativeVersions } from "../native/runtime.ts";

export const VERSION: string = manifest.version;

/** All that a result could depend on, besides its scenario. Collective on its first call. */
export function versions(): Record<string, string> {
  return {
    rheobase: VERSION,
    deno: Deno.version.deno,
    ...nativeVersions(),
    instructionSet: instructionSet(),
    ...Device.opened && { device: Device.opened.name },
  };
}
