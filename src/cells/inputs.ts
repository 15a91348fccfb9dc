/** What a model's equations take from outside. No variable of a model can have these names. */
import { symbol } from "./graph/expression.ts";

export const TIME = symbol("@time");
export const VOLTAGE = symbol("@voltage");
/** In µA/µF, which is mV/ms. Positive depolarises. */
export const STIMULUS = symbol("@stimulus");
