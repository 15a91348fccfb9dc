/**
 * Writes `src/native/bindings/NAME.ts` for each header in `ffi/include`. It understands the small
 * part of C that those headers use: opaque handles, enumerations and prototypes.
 */
const root = new URL("../", import.meta.url);

interface Crossing {
  native: string;
  script: string;
}

const CROSSINGS: Record<string, Crossing> = {
  "void": { native: "void", script: "void" },
  "int32_t": { native: "i32", script: "number" },
  "double": { native: "f64", script: "number" },
  "char *": { native: "buffer", script: "string" },
  "void *": { native: "buffer", script: "ArrayBufferView" },
  "uint8_t *": { native: "buffer", script: "Uint8Array" },
  "int32_t *": { native: "buffer", script: "Int32Array" },
  "float *": { native: "buffer", script: "Float32Array" },
  "double *": { native: "buffer", script: "Float64Array" },
};

const camel = (name: string): string =>
  name.replace(/^rb_/, "").replace(/_(\w)/g, (_, letter) => letter.toUpperCase());
const plain = (type: string): string => type.replace("const ", "").trim();

function bind(header: string, text: string): string {
  const crossings = { ...CROSSINGS };
  const declarations: string[] = [];
  for (const [, name] of text.matchAll(/typedef struct \w+ \*(\w+);/g)) {
    declarations.push(`export type ${name} = Deno.PointerObject<"${name}">;`);
    crossings[name] = { native: "pointer", script: name };
    crossings[`${name} *`] = { native: "buffer", script: `Slot<"${name}">` };
  }
  for (const [, members, name] of text.matchAll(/enum \{([^}]*)\}\s*(\w*);/g)) {
    if (name) crossings[name] = CROSSINGS.int32_t;
    members.split(",").forEach((member, position) => {
      const [constant, value = position] = member.split("=").map((part) => part.trim());
      declarations.push(`export const ${constant} = ${value};`);
    });
  }
  const crossing = (type: string): Crossing => {
    if (!crossings[type]) throw new Error(`${header}: cannot bind the type "${type}"`);
    return crossings[type];
  };

  const symbols: string[] = [], signatures: string[] = [], calls: string[] = [];
  const prototype = /(\/\*\*(?:(?!\*\/)[^])*\*\/\n)?^([\w ]+?[ *])(rb_\w+)\(([^)]*)\);/gm;
  for (const [, comment = "", returned, name, list] of text.matchAll(prototype)) {
    const parameters = (list === "void" ? [] : list.split(",")).map((parameter) => {
      const [, type, id] = parameter.trim().match(/^(.*[ *])(\w+)$/)!;
      return { id: id === "in" ? "into" : camel(id), ...crossing(plain(type)) };
    });
    const passed = parameters.map(({ id, script }) => {
      if (script === "string") return `toCString(${id})`;
      if (script.startsWith("Slot")) return `${id}.bits`;
      return script.endsWith("Array") ? `lent(${id})` : id;
    });
    let call = `symbols.${name}(${passed.join(", ")})`;
    let result: Crossing;
    if (plain(returned) === "RbStatus") {
      result = { native: "i32", script: "void" };
      call = `check(${call}, symbols.rb_error_message)`;
    } else if (plain(returned) === "char *") {
      result = { native: "pointer", script: "string" };
      call = `fromCString(${call})`;
    } else {
      result = crossing(plain(returned));
    }
    const natives = JSON.stringify(parameters.map(({ native }) => native));
    const typed = parameters.map(({ id, script }) => `${id}: ${script}`).join(", ");
    symbols.push(`${name}: { parameters: ${natives}, result: "${result.native}" },`);
    signatures.push(`${comment}${camel(name)}(${typed}): ${result.script};`);
    calls.push(`${camel(name)}: (${parameters.map(({ id }) => id).join(", ")}) => ${call},`);
  }

  const library = header[0].toUpperCase() + header.slice(1, -2);
  const body = `${declarations.join("\n")}

    export interface ${library}Library {\n${signatures.join("\n")}\n}

    export function open${library}(path: string): ${library}Library {
      const { symbols } = Deno.dlopen(path, {\n${symbols.join("\n")}\n});
      return {\n${calls.join("\n")}\n};
    }`;
  const imports = ["check", "fromCString", "lent", "type Slot", "toCString"]
    .filter((name) => new RegExp(`\\b${name.replace("type ", "")}[(<,)]`).test(body));
  return `// Generated from ffi/include/${header} by scripts/bindgen.ts. Do not edit.
    import { ${imports.join(", ")} } from "../crossing.ts";\n\n${body}`;
}

async function format(source: string): Promise<string> {
  const formatter = new Deno.Command(Deno.execPath(), {
    args: ["fmt", "-"],
    cwd: root,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  await new Blob([source]).stream().pipeTo(formatter.stdin);
  return new TextDecoder().decode((await formatter.output()).stdout);
}

/** The text that each file of bindings should have. */
export async function generateBindings(): Promise<Map<URL, string>> {
  const files = new Map<URL, string>();
  for (const { name } of Deno.readDirSync(new URL("ffi/include", root))) {
    const header = Deno.readTextFileSync(new URL(`ffi/include/${name}`, root));
    const target = new URL(`src/native/bindings/${name.replace(/h$/, "ts")}`, root);
    files.set(target, await format(bind(name, header)));
  }
  return files;
}

if (import.meta.main) {
  for (const [target, text] of await generateBindings()) Deno.writeTextFileSync(target, text);
}
