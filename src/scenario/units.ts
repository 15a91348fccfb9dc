/** Physical units, as scenarios and cell models spell them. */

/** A multiple of a product of powers of metre, kilogram, second, ampere, kelvin, mole, candela. */
export interface Unit {
  factor: number;
  powers: readonly number[];
}

const unit = (factor: number, ...powers: number[]): Unit => ({
  factor,
  powers: Array.from({ length: 7 }, (_, base) => powers[base] ?? 0),
});

export const DIMENSIONLESS: Unit = unit(1);

const SYMBOLS = new Map<string, Unit>(Object.entries({
  m: unit(1, 1),
  g: unit(1e-3, 0, 1),
  s: unit(1, 0, 0, 1),
  A: unit(1, 0, 0, 0, 1),
  K: unit(1, 0, 0, 0, 0, 1),
  mol: unit(1, 0, 0, 0, 0, 0, 1),
  cd: unit(1, 0, 0, 0, 0, 0, 0, 1),
  min: unit(60, 0, 0, 1),
  h: unit(3600, 0, 0, 1),
  Hz: unit(1, 0, 0, -1),
  L: unit(1e-3, 3),
  M: unit(1e3, -3, 0, 0, 0, 0, 1),
  N: unit(1, 1, 1, -2),
  Pa: unit(1, -1, 1, -2),
  J: unit(1, 2, 1, -2),
  W: unit(1, 2, 1, -3),
  C: unit(1, 0, 0, 1, 1),
  V: unit(1, 2, 1, -3, -1),
  F: unit(1, -2, -1, 4, 2),
  S: unit(1, -2, -1, 3, 2),
  ohm: unit(1, 2, 1, -3, -2),
}));

const PREFIXES = new Map(Object.entries(
  { f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, c: 1e-2, d: 1e-1, k: 1e3, M: 1e6, G: 1e9 },
));

/** a × bᵖᵒʷᵉʳ. */
export function multiplyUnits(a: Unit, b: Unit, power = 1): Unit {
  return {
    factor: a.factor * b.factor ** power,
    powers: a.powers.map((own, base) => own + power * b.powers[base]),
  };
}

function named(symbol: string): Unit | undefined {
  if (symbol === "1") return DIMENSIONLESS;
  if (SYMBOLS.has(symbol)) return SYMBOLS.get(symbol);
  const base = SYMBOLS.get(symbol.slice(1)), prefix = PREFIXES.get(symbol[0]);
  return base && prefix ? multiplyUnits(unit(prefix), base) : undefined;
}

/** Reads `uA/cm2`, `µF/cm²`, `mS*cm^-1`, `/mm` and the like; undefined if it is no unit. */
export function parseUnit(text: string): Unit | undefined {
  // Compatibility normalisation turns superscripts into digits, and the micro sign into mu.
  const plain = text.normalize("NFKC").replaceAll("μ", "u").replaceAll("Ω", "ohm")
    .replaceAll("−", "-").trim();
  const term = /\s*([*·/]?)\s*([A-Za-z]+|1)(?:\^?(-?\d+(?:\.\d+)?))?/y;
  let result = DIMENSIONLESS;
  do {
    const [, operator, symbol, power = "1"] = term.exec(plain) ?? [];
    const factor = symbol === undefined ? undefined : named(symbol);
    if (!factor) return undefined;
    result = multiplyUnits(result, factor, (operator === "/" ? -1 : 1) * Number(power));
  } while (term.lastIndex < plain.length);
  return result;
}

/** How many `to` make one `from`, or undefined if they measure different things. */
export function conversion(from: Unit | undefined, to: Unit | string): number | undefined {
  const target = typeof to === "string" ? parseUnit(to)! : to;
  if (!from?.powers.every((power, base) => Math.abs(power - target.powers[base]) < 1e-9)) {
    return undefined;
  }
  return Number((from.factor / target.factor).toPrecision(14));
}
