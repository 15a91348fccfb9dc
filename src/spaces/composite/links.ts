/** Sparse maps from a vector in one layout to a vector in another, across the ranks. */
import type { Team } from "../../native/comm.ts";
import { Halo } from "../../native/halo.ts";
import { positionsWhere } from "../../mesh/mesh.ts";
import { pickRows, Route } from "../../native/route.ts";
import { clearAt, loops, NO_INDICES, NO_VALUES } from "./loops.ts";

/** A team, and what frees the native objects that are made for it. */
export interface Crew extends Team {
  resources: DisposableStack;
}

const PER_RANK = 2 ** 31;

/** An entry of some rank's vector, as one number. */
export const addressOf = (rank: number, index: number): number => rank * PER_RANK + index;
export const rankOf = (address: number): number => Math.floor(address / PER_RANK);
export const indexOf = (address: number): number => address - rankOf(address) * PER_RANK;

export function ranksOf(addresses: ArrayLike<number>): Int32Array {
  return new Int32Array(addresses.length).map((_, k) => rankOf(addresses[k]));
}

export function indicesOf(addresses: ArrayLike<number>): Int32Array {
  return new Int32Array(addresses.length).map((_, k) => indexOf(addresses[k]));
}

/** Pairs of addresses, which any rank may list. Without weights, each has the weight 1. */
export interface LinkList {
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  weights?: ArrayLike<number>;
}

/** A list that grows. */
export class Entries implements LinkList {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly weights: number[] = [];

  add(from: number, to: number, weight = 1): void {
    this.from.push(from);
    this.to.push(to);
    this.weights.push(weight);
  }
}

export function transposed({ from, to, weights }: LinkList): LinkList {
  return { from: to, to: from, weights };
}

/** The links that end on this rank, and begin either on it or in the buffer of what arrived. */
interface Batch {
  sources: Int32Array;
  targets: Int32Array;
  weights: Float64Array;
}

/** All methods are collective. */
export class Links {
  readonly #near: Batch;
  readonly #far: Batch;
  /** The entries that other ranks want of this one. */
  readonly #wanted: Int32Array;
  readonly #halo?: Halo;
  readonly #buffer: Float64Array = NO_VALUES;

  constructor({ comm, resources }: Crew, list: LinkList) {
    const toTargets = new Route(comm, ranksOf(list.to));
    const from = toTargets.send(new Float64Array(list.from));
    const targets = toTargets.send(indicesOf(list.to));
    const weights = list.weights && toTargets.send(new Float64Array(list.weights));
    const batch = (isNear: boolean): [Batch, Float64Array] => {
      const picked = positionsWhere(from.length, (k) => rankOf(from[k]) === comm.rank === isNear);
      const addresses = pickRows(from, picked);
      return [{
        sources: indicesOf(addresses),
        targets: pickRows(targets, picked),
        weights: weights ? pickRows(weights, picked) : NO_VALUES,
      }, addresses];
    };
    const [far, addresses] = batch(false), ranks = ranksOf(addresses);
    const toSources = new Route(comm, ranks), wanted = this.#wanted = toSources.send(far.sources);
    this.#near = batch(true)[0];
    this.#far = { ...far, sources: far.sources.map((_, k) => wanted.length + k) };
    if (comm.sum(wanted.length) === 0) return;
    const indices = toSources.reply(wanted.map((_, k) => k));
    this.#halo = resources.use(new Halo(comm, wanted.length, { ranks, indices }));
    this.#buffer = this.#halo.vector();
  }

  /** to += scale · A from. */
  add(from: Float64Array, to: Float64Array, scale = 1): void {
    const { linksAdd } = loops(), near = this.#near, far = this.#far;
    this.#send(from);
    linksAdd(near.sources.length, near.sources, near.targets, near.weights, scale, from, to);
    if (!this.#halo) return;
    this.#halo.end(this.#buffer);
    linksAdd(far.sources.length, far.sources, far.targets, far.weights, scale, this.#buffer, to);
  }

  /** For links without weights, of which no two share a target. Returns `to`. */
  copy(from: Float64Array, to: Float64Array): Float64Array {
    const { linksCopy } = loops(), near = this.#near, far = this.#far;
    this.#send(from);
    linksCopy(near.sources.length, near.sources, near.targets, from, to);
    if (!this.#halo) return to;
    this.#halo.end(this.#buffer);
    linksCopy(far.sources.length, far.sources, far.targets, this.#buffer, to);
    return to;
  }

  /** Stores zeros at the targets. */
  clear(to: Float64Array): void {
    clearAt(this.#near.targets, to);
    clearAt(this.#far.targets, to);
  }

  #send(from: Float64Array): void {
    if (!this.#halo) return;
    loops().linksCopy(this.#wanted.length, this.#wanted, NO_INDICES, from, this.#buffer);
    this.#halo.begin(this.#buffer);
  }
}
