/** `rheobase init`: a first scenario, in the language of the file's extension. */
import { dirname, extname, join } from "node:path";
import { Document, isCollection, visit } from "yaml";
import { InputError, messageOf } from "../input/error.ts";
import { exists } from "../input/files.ts";
import { suggest } from "../input/nearest.ts";
import { jsonSchemaText } from "../simulation/json-schema.ts";
import { COMMENTS, type Starter, STARTERS } from "./starters.ts";

const PACKAGE = "rheobase", SCHEMA_FILE = `${PACKAGE}.schema.json`;
const UNITS = "Every quantity has a unit, and any of the right dimension will do.";

/** Each key as `write` has it, below its comment. */
function commented(
  { data, comments }: Starter,
  mark: string,
  write: (key: string, value: unknown) => string,
): string[] {
  return Object.entries(data).flatMap(([key, value]) => {
    const comment = comments[key] ?? COMMENTS[key];
    return [...comment ? ["", `${mark} ${comment}`] : [], ...write(key, value).split("\n")];
  });
}

function yamlOf(starter: Starter): string[] {
  const keys = commented(starter, "#", (key, value) => {
    const document = new Document({ [key]: value });
    visit(document, (_, node, above) => {
      if (isCollection(node) && above.length > 1) node.flow = JSON.stringify(node).length < 75;
    });
    return document.toString({ lineWidth: 100 }).trimEnd().replace(/(?<=\[) | (?=\])/g, "");
  });
  return [
    `# yaml-language-server: $schema=./${SCHEMA_FILE}`,
    `# ${starter.about}`,
    `# ${UNITS}`,
    ...keys,
  ];
}

function typeScriptOf(starter: Starter): string[] {
  const options = { depth: Infinity, breakLength: 90, trailingComma: true };
  const keys = commented(
    starter,
    "//",
    (key, value) =>
      `${key}: ${Deno.inspect(value, options).replace(/(?<=\[) |(?<=\S) (?=\])/g, "")},`,
  );
  return [
    `// ${starter.about}`,
    `// ${UNITS}`,
    `import { scenario } from ${JSON.stringify(PACKAGE)};`,
    "",
    "export default scenario({",
    ...keys.map((line) => line && `  ${line}`),
    "});",
  ];
}

const jsonOf = ({ data }: Starter): string[] => [
  JSON.stringify({ $schema: `./${SCHEMA_FILE}`, ...data }, null, 2),
];

const WRITERS = new Map([[".yaml", yamlOf], [".yml", yamlOf], [".json", jsonOf], [
  ".ts",
  typeScriptOf,
]]);

function create(file: string, text: string): void {
  try {
    Deno.mkdirSync(dirname(file), { recursive: true });
    Deno.writeTextFileSync(file, text, { createNew: true });
  } catch (error) {
    const problem = exists(file) ? "exists already. Choose another name." : messageOf(error);
    throw new InputError(problem, { file });
  }
}

export function init(file: string, { physics }: { physics: string }): void {
  const write = WRITERS.get(extname(file).toLowerCase()), names = Object.keys(STARTERS);
  if (!write) throw new InputError("a scenario should be a .yaml, .json or .ts file.", { file });
  if (!names.includes(physics)) {
    throw new InputError(`--physics cannot be "${physics}". ${suggest(physics, names)}`);
  }
  create(file, `${write(STARTERS[physics]).join("\n")}\n`);
  if (write !== typeScriptOf) {
    const schema = join(dirname(file), SCHEMA_FILE), text = jsonSchemaText();
    if (!exists(schema)) create(schema, text);
    else if (Deno.readTextFileSync(schema) !== text) {
      console.error(`warning: ${schema} is not this version's. "rheobase schema" prints that.`);
    }
  }
  console.error(`Wrote ${file}. "rheobase run" with that file runs it.`);
}
