import { type Column, PairBatch } from "../base/stream.js";

/** The object or array that an expression such as `[key, { hits: 1, bytes }]` makes, whatever its values are. */
export interface Literal {
  /** Indexes or names. A part is `undefined` unless it is a literal too. */
  readonly parts: readonly (readonly [key: number | string, part: Literal | undefined])[];
  readonly isArray: boolean;
}

/** What is certain about every call of a function. */
export interface CallFacts {
  /** What it returns, if that is always one literal. */
  readonly literal: Literal | undefined;
  /** The function reads fields of its first argument, and neither changes it nor lets anything else see it. */
  readonly onlyReadsFirst: boolean;
}

export interface LiteralResult extends CallFacts {
  readonly literal: Literal;
}

/**
 * Pairs whose values were all made by one literal, and which no code has changed or kept since. So nothing else refers to them, and
 * their shape need not be checked. Such a batch must go straight to an encoder: it may not be cached or given to a function.
 */
export class LiteralPairs extends PairBatch {
  constructor(
    keys: Column,
    values: Column,
    readonly literal: Literal,
  ) {
    super(keys, values);
  }
}

/** Code that reads a part of the value of `expression`. The key is the program's text, so it is quoted. */
export function partOf(expression: string, key: number | string): string {
  return `${expression}[${JSON.stringify(key)}]`;
}
