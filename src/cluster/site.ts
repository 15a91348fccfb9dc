/** A site profile: what a cluster wants to be told in every job. */
import { join } from "node:path";
import * as z from "zod";
import { exists } from "../input/files.ts";
import { readDocument } from "../scenario/load.ts";
import { duration } from "../scenario/quantities.ts";
import { validate } from "../scenario/validate.ts";
import { within } from "../simulation/setup.ts";

const name = z.union([z.string().min(1), z.int()]).transform(String);

const siteSchema = z.strictObject({
  account: name.optional(),
  partition: name.optional(),
  options: z.record(z.string().regex(/^[a-z][a-z-]*$/), z.union([name, z.literal(true)])).default(
    {},
  ),
  modules: z.array(name).default([]),
  environment: z.record(z.string().regex(/^[A-Za-z_]\w*$/), z.union([z.string(), name])).default(
    {},
  ),
  launcher: z.union([z.string().min(1), z.array(name).min(1)]).optional(),
  binding: name.optional(),
  ranksPerNode: z.int().positive().optional(),
  longest: duration.optional(),
  margin: duration.default(120_000),
  requestMemory: z.boolean().optional(),
});

export type Site = z.output<typeof siteSchema>;
/** A site profile as users write it. `docs/clusters.md` explains each key. */
export type SiteData = z.input<typeof siteSchema>;

function usualFile(): string | undefined {
  const { env } = Deno,
    settings = env.get("XDG_CONFIG_HOME") || join(env.get("HOME") ?? "/", ".config");
  const own = join(settings, "rheobase/site.yaml");
  return env.get("RHEOBASE_SITE") || (exists(own) ? own : undefined);
}

/** The profile given, or the one in a file, or the user's usual one, or else the defaults. */
export async function loadSite(given: string | SiteData | undefined = usualFile()): Promise<Site> {
  if (typeof given !== "string") return validate(siteSchema, given ?? {}, ["site"]);
  const document = await readDocument(given);
  return within(document, () => validate(siteSchema, document.data));
}
