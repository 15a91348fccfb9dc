/** One CellML file, with the files that it imports. */
import { dirname, isAbsolute, join, resolve } from "node:path";
import { InputError, type Place } from "../../../input/error.ts";
import { readText } from "../../../input/files.ts";
import {
  attribute,
  childrenNamed,
  descendants,
  parseXml,
  type XmlElement,
} from "../../../input/xml.ts";
import type { Role } from "../../definition.ts";
import { standardUnits, type UnitScope, unitScope } from "./units.ts";

export interface Document {
  file: string;
  model: XmlElement;
  units: UnitScope;
  imports: { element: XmlElement; document: Document }[];
  /** By a variable's id. */
  roles: Map<string, Role>;
}

/** Terms of the Oxford metadata ontology. */
const TERMS = new Map<string, Role>([
  ["membrane_voltage", "voltage"],
  ["membrane_stimulus_current", "stimulus"],
  ["membrane_capacitance", "capacitance"],
]);
const DEEPEST = 30;

const fragment = (address = ""): string => address.slice(address.indexOf("#") + 1);

/** Older files have no RDF, and use the term itself as the variable's id. */
function annotations(model: XmlElement): Map<string, Role> {
  const roles = new Map<string, Role>();
  for (const description of descendants(model)) {
    const about = description.attributes.get("about");
    for (const claim of about ? childrenNamed(description, "is") : []) {
      for (const { attributes } of descendants(claim)) {
        const role = TERMS.get(fragment(attributes.get("resource")));
        if (role) roles.set(fragment(about), role);
      }
    }
  }
  const annotated = new Set(roles.values());
  return new Map([...[...TERMS].filter(([, role]) => !annotated.has(role)), ...roles]);
}

function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

function importedFile(address: string, from: string, place: Place): string {
  if (/^([a-z][a-z\d+.-]*:|\/\/|\\\\)/i.test(address)) {
    const advice = "Download it, and import it by its path.";
    throw new InputError(
      `the import "${address}" is a URL, which is never fetched. ${advice}`,
      place,
    );
  }
  const spelled = address.replaceAll("\\", "/");
  const paths = [spelled, spelled.replaceAll("%20", " ")]
    .map((path) => isAbsolute(path) ? path : join(dirname(from), path));
  const file = paths.find(isFile);
  if (file) return file;
  throw new InputError(`the import "${address}" is not found: no file ${paths[0]}.`, place);
}

const identityOf = (file: string): string => isFile(file) ? Deno.realPathSync(file) : resolve(file);

/** Reads a file, and each that it imports once. Nothing is fetched from a network. */
export function openDocument(source: string, file: string): Document {
  const opened = new Map<string, Document>();

  function follow(element: XmlElement, trail: string[]): Document {
    const { place } = element,
      file = importedFile(attribute(element, "href"), trail.at(-1)!, place);
    const identity = identityOf(file), start = trail.map(identityOf).indexOf(identity);
    if (start >= 0) {
      const circle = [...trail.slice(start), file].join(" → ");
      throw new InputError(`the imports go round in a circle: ${circle}.`, place);
    }
    if (trail.length > DEEPEST) throw new InputError("imports are nested too deeply.", place);
    if (!opened.has(identity)) opened.set(identity, open(readText(file), [...trail, file]));
    return opened.get(identity)!;
  }

  function open(text: string, trail: string[]): Document {
    const file = trail.at(-1)!, model = parseXml(text, file);
    if (model.name !== "model") {
      throw new InputError(`expected a CellML <model>, found <${model.name}>.`, model.place);
    }
    const imports = childrenNamed(model, "import")
      .map((element) => ({ element, document: follow(element, trail) }));
    const borrowed = new Map(
      imports.flatMap(({ element, document }) =>
        childrenNamed(element, "units").map((
          units,
        ) => [attribute(units, "name"), { units, document }])
      ),
    );
    const outer: UnitScope = (name, place) => {
      if (!borrowed.has(name)) return standardUnits(name, place);
      const { units, document } = borrowed.get(name)!;
      return document.units(attribute(units, "units_ref"), units.place);
    };
    return { file, model, units: unitScope(model, outer), imports, roles: annotations(model) };
  }
  return open(source, [file]);
}
