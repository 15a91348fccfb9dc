import { InputError, type Place } from "../../../input/error.ts";
import { attribute, childrenNamed, type XmlElement } from "../../../input/xml.ts";
import { DIMENSIONLESS, multiplyUnits, parseUnit, type Unit } from "../../../scenario/units.ts";

const STANDARD = new Map(Object.entries({
  ...{ ampere: "A", becquerel: "Hz", candela: "cd", celsius: "K", coulomb: "C", farad: "F" },
  ...{ dimensionless: "1", gram: "g", gray: "J/kg", henry: "V*s/A", hertz: "Hz", joule: "J" },
  ...{ katal: "mol/s", kelvin: "K", kilogram: "kg", liter: "L", litre: "L", lumen: "cd" },
  ...{ lux: "cd/m2", meter: "m", metre: "m", mole: "mol", newton: "N", ohm: "ohm", pascal: "Pa" },
  ...{ radian: "1", second: "s", siemens: "S", sievert: "J/kg", steradian: "1", volt: "V" },
  ...{ tesla: "V*s/m2", watt: "W", weber: "V*s" },
}));

const PREFIXES = new Map(Object.entries({
  ...{ yotta: 24, zetta: 21, exa: 18, peta: 15, tera: 12, giga: 9, mega: 6, kilo: 3, hecto: 2 },
  ...{ deka: 1, deca: 1, deci: -1, centi: -2, milli: -3, micro: -6, nano: -9, pico: -12 },
  ...{ femto: -15, atto: -18, zepto: -21, yocto: -24 },
}));

/** `offset` is where its zero lies, as for degrees Celsius. */
export type CellmlUnit = Unit & { offset?: number };
export type UnitScope = (name: string, place: Place) => CellmlUnit;

/** How many definitions may lie between a unit and a standard one. */
const DEEPEST = 100;

export const standardUnits: UnitScope = (name, place) => {
  if (!STANDARD.has(name)) throw new InputError(`the units "${name}" are not defined.`, place);
  return { ...parseUnit(STANDARD.get(name)!)!, offset: name === "celsius" ? 273.15 : 0 };
};

/** Looks units up among those that a model or a component defines, and then in `outer`. */
export function unitScope(parent: XmlElement, outer: UnitScope): UnitScope {
  const definitions = new Map(childrenNamed(parent, "units").map((e) => [attribute(e, "name"), e]));
  const resolved = new Map<string, CellmlUnit | "open">();
  let depth = 0;

  function include(product: Unit, term: XmlElement, _: number, terms: XmlElement[]): CellmlUnit {
    const read = (name: string, otherwise: number): number => {
      const text = term.attributes.get(name) ?? "";
      const value = text ? PREFIXES.get(text) ?? Number(text) : otherwise;
      if (Number.isFinite(value)) return value;
      throw new InputError(`"${text}" is no valid ${name}.`, term.place);
    };
    const base = lookUp(attribute(term, "units"), term.place);
    const prefixed = { ...base, factor: base.factor * 10 ** read("prefix", 0) };
    const { factor, powers } = multiplyUnits(product, prefixed, read("exponent", 1));
    const offset = terms.length === 1 ? (base.offset ?? 0) - read("offset", 0) : 0;
    return { factor: factor * read("multiplier", 1), powers, offset };
  }

  function lookUp(name: string, place: Place): CellmlUnit {
    const definition = definitions.get(name), known = resolved.get(name);
    if (!definition) return outer(name, place);
    if (known === "open") throw new InputError(`the units "${name}" refer to themselves.`, place);
    if (known) return known;
    if (++depth > DEEPEST) throw new InputError("units are nested too deeply.", place);
    resolved.set(name, "open");
    const unit = childrenNamed(definition, "unit").reduce(include, DIMENSIONLESS);
    resolved.set(name, unit);
    depth--;
    return unit;
  }
  return lookUp;
}
