/** Scenarios from files, and changes to them from the command line. */
import { dirname, extname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError, messageOf } from "../input/error.ts";
import { exists, readText } from "../input/files.ts";
import { isRecord, Scenario } from "./scenario.ts";

// Loaded on demand, which spares TypeScript scenarios its start-up time.
const loadYaml = () => import("yaml");

/** YAML forbids tabs as indentation, but editors insert them. Each goes to the next of 8 columns. */
function spacesForTabs(text: string): string {
  return text.replace(
    /^[ \t-]+/gm,
    (indent) =>
      [...indent].reduce(
        (done, next) => next === "\t" ? done.padEnd((done.length | 7) + 1) : done + next,
        "",
      ),
  );
}

/** The keys in a YAML or JSON file. */
export async function readDocument(file: string): Promise<Scenario> {
  const { isMap, isNode, isScalar, LineCounter, parseDocument } = await loadYaml();
  const text = spacesForTabs(readText(file)), lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const [fault] = document.errors;
  if (fault) {
    throw new InputError(`${fault.message}.`, {
      file,
      line: lineCounter.linePos(fault.pos[0]).line,
    });
  }
  const lineOf = (key: readonly PropertyKey[]): number | undefined => {
    if (key.length === 0) return undefined;
    const parent = document.getIn(key.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find((pair) => isScalar(pair.key) && `${pair.key.value}` === key.at(-1))?.key
      : document.getIn(key, true);
    return isNode(node) ? lineCounter.linePos(node.range![0]).line : lineOf(key.slice(0, -1));
  };
  let data: unknown;
  try {
    data = document.toJS();
  } catch (error) {
    throw new InputError(`${messageOf(error)}.`, { file });
  }
  refuseDecimalComma(text, file);
  if (!isRecord(data)) throw new InputError("should hold keys and their values.", { file });
  // `$schema` is for editors.
  const { $schema: _, ...given } = data, { relativeTo, ...keys } = given;
  if (typeof relativeTo !== "string") return new Scenario(given, { file, lineOf });
  return new Scenario(keys, { file, lineOf, folder: resolve(dirname(file), relativeTo) });
}

/** A scenario as JSON that means the same in any folder. */
export function standaloneText(scenario: Scenario): string {
  return `${
    JSON.stringify({ relativeTo: scenario.path("."), ...scenario.data as object }, null, 2)
  }\n`;
}

/** Inside braces, YAML takes `spacing: 0,2 mm` for two entries, and no later check could tell. */
function refuseDecimalComma(text: string, file: string): void {
  const split = /:[ \t]+[-\d. \t]*\d,\d[-\d., \t]*[ \t][a-zA-Zµ/]/;
  const line = text.split("\n").findIndex((row) => split.test(row.replace(/(^|\s)#.*/, ""))) + 1;
  if (line) throw new InputError("write a decimal point, not a decimal comma.", { file, line });
}

async function importModule(file: string): Promise<Scenario | undefined> {
  if (!exists(file)) throw new InputError("no such file.", { file });
  let exported: unknown;
  try {
    exported = (await import(pathToFileURL(resolve(file)).href)).default;
  } catch (error) {
    const code = (error as { code?: string })?.code;
    if (!(error instanceof SyntaxError) && code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new InputError(messageOf(error), { file });
  }
  if (exported === undefined) return undefined;
  if (!(exported instanceof Scenario)) return new Scenario(exported, { file });
  return exported.origin.file ? exported : new Scenario(exported.data, { file });
}

/** The scenario in a file; undefined for a module with no default export, which has now run. */
export function loadFile(file: string): Promise<Scenario | undefined> {
  const extension = extname(file).toLowerCase();
  if ([".ts", ".mts", ".js", ".mjs"].includes(extension)) return importModule(file);
  if ([".yaml", ".yml", ".json"].includes(extension)) return readDocument(file);
  throw new InputError("a scenario should be a .yaml, .json or .ts file.", { file });
}

function assign(data: unknown, [name, ...rest]: string[], value: unknown, text: string): unknown {
  if (name === undefined) return value;
  if (Array.isArray(data)) {
    const index = Number(name);
    if (!Number.isInteger(index) || index < 0 || index > data.length) {
      throw new InputError(`--set ${text}: "${name}" is no position in a list of ${data.length}.`);
    }
    const entry = assign(data[index], rest, value, text);
    return entry === null ? data.toSpliced(index, 1) : data.toSpliced(index, 1, entry);
  }
  const entries = new Map(Object.entries(isRecord(data) ? data : {}));
  entries.set(name, assign(entries.get(name), rest, value, text));
  return Object.fromEntries([...entries].filter(([, entry]) => entry !== null));
}

async function withSetting(scenario: Scenario, text: string): Promise<Scenario> {
  const [, path, written] = /^([^=]+)=([^]*)$/.exec(text) ?? [];
  if (!path) throw new InputError(`--set ${text}: expected key.path=value.`);
  const { parse } = await loadYaml();
  let value: unknown;
  try {
    value = parse(written, { prettyErrors: false });
  } catch (error) {
    throw new InputError(`--set ${text}: ${messageOf(error)}.`);
  }
  const parts = path.trim().matchAll(/"([^"]*)"|[^.[\]]+/g), { lineOf } = scenario.origin;
  const names = Array.from(parts, ([bare, quoted]) => quoted ?? bare);
  // A value from the command line is on no line of the file.
  const wasSet = (key: readonly PropertyKey[]): boolean =>
    names.every((name, depth) => String(key[depth]) === name);
  return new Scenario(assign(scenario.data, names, value, text), {
    ...scenario.origin,
    lineOf: (key) => wasSet(key) ? undefined : lineOf?.(key),
  });
}

/** Applies each `key.path=value`. The value is YAML, and `null` removes the key. */
export async function withSettings(scenario: Scenario, texts: string[] = []): Promise<Scenario> {
  for (const text of texts) scenario = await withSetting(scenario, text);
  return scenario;
}
