/**
 * Writes the JavaScript of one fused loop. Each step has a call site of its own, so V8 inlines the program's functions
 * and never allocates the tuples between them: about 11 ns a record for map, filter, map, against 79 with shared loops.
 *
 * The loop is synchronous and handles only the common case. When a function returns a promise or a lazy iterable, or
 * when the output is full, it tells the `Pump` what is left of each array that it is in, and returns.
 */
import { type CallFacts, type Literal, partOf } from "../../codec/literal.js";
import type { Packing } from "../../codec/packed/packing-code.js";
import { containerSize } from "../../codec/size.js";
import type { Step } from "./flow.js";

export type InputShape = "rows" | "pairs" | "int32Range" | "range" | Packing;
export type OutputShape = "rows" | "pairs" | "count" | "fold" | "reduce";
/** For each step, what is known of its function. */
export type StepFacts = readonly (CallFacts | undefined)[];

interface LoopSource {
  /** The body of `function (pump, batch, from)`. */
  readonly body: string;
  /** What makes the value of each pair that the loop puts out, if that is known. */
  readonly valueLiteral: Literal | undefined;
}

/** The names of the variables that hold the current record. */
type Held = { readonly row: string } | { readonly key: string; readonly value: string };

interface Input {
  readonly prologue: string;
  /** Defines `x`, or `k` and `v`. */
  readonly read: string;
  readonly isPair?: boolean;
}

const INPUTS: Readonly<Record<InputShape & string, Input>> = {
  rows: { prologue: "", read: "const x = batch[i];" },
  pairs: { prologue: "const { keys, values } = batch;", read: "const k = keys[i], v = values[i];", isPair: true },
  // Without the `| 0`, a field that ever held a fraction would make all arithmetic on the records floating-point.
  int32Range: {
    prologue: "const start = batch.start | 0, step = batch.step | 0;",
    read: "const x = (start + Math.imul(i, step)) | 0;",
  },
  range: { prologue: "const start = +batch.start, step = +batch.step;", read: "const x = start + i * step;" },
};

function inputOf(shape: InputShape): Input {
  if (typeof shape === "string") return INPUTS[shape];
  const { prologue, expressions } = shape;
  const [first, second] = expressions;
  return second
    ? { prologue, read: `const k = ${first}, v = ${second};`, isPair: true }
    : { prologue, read: `const x = ${first};` };
}

const SIZE = "const { limit, sizer } = pump; let isFull = false, part, size = pump.size;";

const openColumn = (at: number): string =>
  `const column${at} = pump.columns[${at}], numbers${at} = column${at}.numbers; let items${at} = column${at}.items;`;

/** V8 knows the types in a literal that it has just made, so it compiles most of this sum to a constant. */
function sizeOf(value: string, literal: Literal | undefined): string {
  if (literal === undefined)
    return `(typeof (part = ${value}) === "number" ? 0 : typeof part === "string" ? part.length : sizer.sizeOf(part))`;
  const parts = literal.parts.map(([key, inner]) => sizeOf(partOf(value, key), inner));
  return [containerSize(literal.isArray, parts.length), ...parts].join(" + ");
}

const append = (at: number, name: string, literal: Literal | undefined): string =>
  `if (typeof ${name} === "number" && items${at} === undefined) numbers${at}[size] = ${name};
  else { (items${at} ??= column${at}.widen(size, limit))[size] = ${name}; isFull = sizer.addBytes(${sizeOf(name, literal)}); }`;

const OUTPUTS: Readonly<Record<OutputShape, { prologue: string; save: string }>> = {
  rows: { prologue: `${SIZE} ${openColumn(0)}`, save: "pump.size = size;" },
  pairs: { prologue: `${SIZE} ${openColumn(0)} ${openColumn(1)}`, save: "pump.size = size;" },
  count: { prologue: "let count = 0;", save: "pump.count += count;" },
  fold: { prologue: "const combine = pump.combine; let state = pump.state;", save: "pump.state = state;" },
  reduce: {
    prologue: "const combine = pump.combine; let state = pump.state, started = pump.count > 0;",
    save: "pump.state = state; pump.count = started ? 1 : 0;",
  },
};

const thenable = (name: string): string =>
  `typeof ${name} === "object" && ${name} !== null && typeof ${name}.then === "function"`;

class LoopWriter {
  private readonly lines: string[] = [];
  /** For each open loop, outermost first: the call that puts its remaining records back. */
  private readonly resumes: string[] = [];
  private names = 0;
  private valueLiteral: Literal | undefined;
  /** The variables that hold literals which none of the program's code has had a chance to change. */
  private readonly nameToLiteral = new Map<string, Literal | undefined>();

  constructor(
    private readonly steps: readonly Step[],
    private readonly output: OutputShape,
    private readonly facts: StepFacts,
  ) {}

  write(level: number, input: Input): LoopSource {
    const callees = this.steps.flatMap((step, at) =>
      at >= level && "fn" in step ? `const f${at} = pump.steps[${at}].fn;` : [],
    );
    this.lines.push(...callees, input.prologue, OUTPUTS[this.output].prologue);
    this.lines.push("for (let i = from, n = batch.length; i < n; i++) {", input.read);
    this.resumes.push(`pump.resume(${level}, batch, i + 1);`);
    let held: Held = input.isPair ? { key: "k", value: "v" } : { row: "x" };
    // The rest of a flatMap's array has not been checked for promises yet.
    if (this.steps[level - 1]?.kind.startsWith("flatMap")) this.awaitIfPromise(level - 1, held);
    for (let at = level; at < this.steps.length; at++) held = this.step(at, held);
    this.emit(held);
    this.lines.push("}".repeat(this.resumes.length), OUTPUTS[this.output].save);
    return { body: this.lines.join("\n"), valueLiteral: this.valueLiteral };
  }

  private define(expression: string, literal?: Literal): string {
    const name = `t${this.names++}`;
    this.nameToLiteral.set(name, literal);
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }

  private leaveIf(condition: string, handOver: string): void {
    this.lines.push(`if (${condition}) { ${OUTPUTS[this.output].save} ${this.resumes.join(" ")} ${handOver} return; }`);
  }

  private asRow(held: Held): string {
    if ("row" in held) return held.row;
    const parts = [held.key, held.value].map((name, at) => [at, this.nameToLiteral.get(name)] as const);
    return this.define(`[${held.key}, ${held.value}]`, { isArray: true, parts });
  }

  private asPair(held: Held): { key: string; value: string } {
    if (!("row" in held)) return held;
    this.lines.push(`if (!Array.isArray(${held.row}) || ${held.row}.length !== 2) pump.notAPair(${held.row});`);
    const parts = this.nameToLiteral.get(held.row)?.parts;
    const [key, value] = [0, 1].map((at) => this.define(partOf(held.row, at), parts?.[at]?.[1]));
    return { key, value };
  }

  private pairOf(held: Held): string[] {
    const { key, value } = this.asPair(held);
    return [key, value];
  }

  private call(at: number, argument: string, carried: string): string {
    const facts = this.facts[at];
    const onlyRead = facts?.onlyReadsFirst ? this.nameToLiteral.get(argument) : undefined;
    this.nameToLiteral.clear();
    // The function may have changed or kept the literals inside its argument.
    if (onlyRead)
      this.nameToLiteral.set(argument, { ...onlyRead, parts: onlyRead.parts.map(([key]) => [key, undefined]) });
    const result = this.define(`f${at}(${argument})`, facts?.literal);
    this.leaveIf(thenable(result), `pump.settle(${at}, ${result}, ${carried});`);
    return result;
  }

  private awaitIfPromise(at: number, held: Held): void {
    const [item, key] = "row" in held ? [held.row, "undefined"] : [held.value, held.key];
    this.leaveIf(thenable(item), `pump.settleItem(${at}, ${item}, ${key});`);
  }

  private expand(at: number, argument: string, key: string | undefined): Held {
    this.nameToLiteral.clear();
    const items = this.define(`f${at}(${argument})`);
    this.leaveIf(`!Array.isArray(${items})`, `pump.expand(${at}, ${items}, ${key});`);
    this.lines.push(`for (let j${at} = 0; j${at} < ${items}.length; j${at}++) {`);
    this.resumes.push(`pump.resumeItems(${at}, ${items}, j${at} + 1, ${key});`);
    const item = this.define(`${items}[j${at}]`);
    const held = key === undefined ? { row: item } : { key, value: item };
    this.awaitIfPromise(at, held);
    return held;
  }

  private step(at: number, held: Held): Held {
    const { kind } = this.steps[at];
    if (kind === "keys" || kind === "values" || kind === "mapValues" || kind === "flatMapValues") {
      const { key, value } = this.asPair(held);
      if (kind === "mapValues") return { key, value: this.call(at, value, key) };
      return kind === "flatMapValues" ? this.expand(at, value, key) : { row: kind === "keys" ? key : value };
    }
    if (kind === "asWholePair") {
      if (!("row" in held)) return held;
      const { key, value } = this.asPair(held);
      // A literal holds nothing but its two elements.
      if (this.nameToLiteral.get(held.row) !== undefined) return { key, value };
      return { key, value: this.define(`pump.valueOrWholePair(${held.row}, ${key}, ${value})`) };
    }
    const row = this.asRow(held);
    switch (kind) {
      case "map":
        return { row: this.call(at, row, "undefined") };
      case "filter":
        this.lines.push(`if (!${this.call(at, row, row)}) continue;`);
        return { row };
      case "flatMap":
        return this.expand(at, row, undefined);
      case "keyBy":
        return { key: this.call(at, row, row), value: row };
      case "asKey":
        return { key: row, value: "null" };
      case "asValue":
        return { key: "null", value: row };
    }
  }

  private emit(held: Held): void {
    if (this.output === "count") this.lines.push("count++;");
    else if (this.output === "fold") this.lines.push(`state = combine(state, ${this.asRow(held)});`);
    else if (this.output === "reduce") {
      const row = this.asRow(held);
      this.lines.push(`if (started) state = combine(state, ${row}); else { state = ${row}; started = true; }`);
    } else {
      const names = this.output === "rows" ? [this.asRow(held)] : this.pairOf(held);
      this.lines.push(...names.map((name, at) => append(at, name, this.nameToLiteral.get(name))));
      this.valueLiteral = this.nameToLiteral.get(names[1]);
      this.leaveIf("++size >= limit || isFull", "");
    }
  }
}

/** A loop that takes its batch from `steps[level]` on. */
export function loopSource(
  steps: readonly Step[],
  level: number,
  input: InputShape,
  output: OutputShape,
  facts: StepFacts,
): LoopSource {
  return new LoopWriter(steps, output, facts).write(level, inputOf(input));
}
