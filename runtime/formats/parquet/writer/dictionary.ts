import type { ParquetType as PhysicalType } from "hyparquet";
import { bitWidthOf } from "../data-page.js";
import { PlainValues } from "./plain-values.js";

/** As in Spark. */
const MAX_DICTIONARY_BYTES = 1024 * 1024;
/** So that no input can be made to collide. What is written does not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;
/** A dictionary has to bring a page down to this share of its size. */
const WORTHWHILE_RATIO = 0.9;

/** A bit for each hash. A page sets so few that they count its distinct values to within a twentieth. */
const seenHashes = new Int32Array(2 ** 13);

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Every PLAIN value that a dictionary holds has at least four bytes, so its last word may overlap the one before. */
function hashOf(view: DataView, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < end - 4; at += 4) hash = mix(hash, view.getInt32(at, true));
  return mix(mix(hash, view.getInt32(end - 4, true)), 0);
}

function areEqual(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  for (let i = 0; i < length - 4; i += 4) {
    if (a.getInt32(aStart + i, true) !== b.getInt32(bStart + i, true)) return false;
  }
  return a.getInt32(aStart + length - 4, true) === b.getInt32(bStart + length - 4, true);
}

/** Whether a page's values repeat enough for a dictionary. It takes a fraction of the time that building one would. */
export function repeatsEnough(page: PlainValues): boolean {
  const { view, length } = page;
  let [count, distinct, distinctBytes] = [0, 0, 0];
  seenHashes.fill(0);
  for (let start = 0, end = 0; start < length; start = end, count++) {
    end = page.endOf(start);
    const hash = hashOf(view, start, end, 0);
    const word = (hash >>> 5) & (seenHashes.length - 1);
    const isNew = (~seenHashes[word] >>> hash) & 1;
    seenHashes[word] |= 1 << hash;
    distinct += isNew;
    distinctBytes += isNew * (end - start);
  }
  return distinctBytes + (count * bitWidthOf(distinct - 1)) / 8 < WORTHWHILE_RATIO * length;
}

/**
 * The distinct values of a column chunk, in the order in which they first came. It finds a value by its bytes: a `Map`
 * calls into the engine for each new string and each float, and keeps them on the heap. It takes a whole page at a
 * time, so that its table stays in the processor's cache however many columns and files are open.
 */
export class Dictionary {
  readonly values: PlainValues;
  /** Open addressing, at most half full. A slot is a hash, then an entry's index plus one, or 0 if it is free. */
  #slots = new Int32Array(16);
  /** Entry `i` lies in `values` from `#offsets[i]` up to `#offsets[i + 1]`. */
  readonly #offsets = [0];

  constructor(type: PhysicalType) {
    this.values = new PlainValues(type);
  }

  get size(): number {
    return this.#offsets.length - 1;
  }

  get heldBytes(): number {
    return this.values.bytes.length + 4 * this.#slots.length + 8 * this.#offsets.length;
  }

  /**
   * The index of each of a page's values, of which it adds the new ones. If they do not all fit, it adds none and gives
   * undefined, after which it takes no more pages.
   */
  indexesOf(page: PlainValues, count: number): Uint32Array | undefined {
    const sizeBefore = this.size;
    const indexes = new Uint32Array(count);
    for (let i = 0, start = 0; i < count; i++) {
      const end = page.endOf(start);
      const index = this.#indexOf(page, start, end);
      if (index < 0) {
        this.values.length = this.#offsets[sizeBefore];
        this.#offsets.length = sizeBefore + 1;
        this.#slots = new Int32Array();
        return undefined;
      }
      indexes[i] = index;
      start = end;
    }
    return indexes;
  }

  #indexOf(page: PlainValues, start: number, end: number): number {
    const hash = hashOf(page.view, start, end, SEED);
    const slots = this.#slots;
    const offsets = this.#offsets;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const index = slots[slot + 1] - 1;
      if (slots[slot] !== hash || offsets[index + 1] - offsets[index] !== end - start) continue;
      if (areEqual(this.values.view, offsets[index], page.view, start, end - start)) return index;
    }
    return this.#add(page, start, end, hash, slot);
  }

  #add(page: PlainValues, start: number, end: number, hash: number, slot: number): number {
    const { values } = this;
    // Spark's dictionary filter does not take -0 for 0, so it would lose -0 from `x = 0`.
    if (values.length + end - start > MAX_DICTIONARY_BYTES || Object.is(page.floatAt(start), -0)) return -1;
    values.appendRange(page.bytes, start, end);
    this.#offsets.push(values.length);
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = this.size;
    if (4 * this.size > this.#slots.length) this.#grow();
    return this.size - 1;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(4 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.#slots = slots;
  }
}
