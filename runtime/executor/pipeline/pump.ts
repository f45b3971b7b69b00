import { FiresteelError } from "../../base/error.js";
import { show } from "../../base/show.js";
import { type Batch, type Column, isWait, PairBatch, type Stream, type Wait, waitFor } from "../../base/stream.js";
import { callFactsOf, literalResultOf } from "../../closure/syntax/literal-result.js";
import { type Literal, LiteralPairs } from "../../codec/literal.js";
import { valueOrWholePair } from "../../codec/values/whole-pair.js";
import { BatchSizer } from "./batch-sizer.js";
import type { Callee, SourceBatch, Step, UserFunction } from "./flow.js";
import { type LoopFamily, loopsFor } from "./loop-cache.js";
import type { OutputShape } from "./loop-source.js";
import { OutputColumn } from "./output-column.js";
import { streamOf } from "./stream-of.js";

/** A task that makes no batch this long is not worth loading a parser for. */
const LONG_BATCH = 256;

/** Records that are still to enter the steps at `level`. */
type Frame =
  | { readonly level: number; readonly batch: SourceBatch; readonly from: number; readonly stream?: undefined }
  | { readonly level: number; readonly stream: Stream<SourceBatch> };

export function notAPair(record: unknown): never {
  throw new FiresteelError("NOT_A_PAIR", `An operation on pairs met the record ${show(record)}.`, {
    nextStep: `Make each record a [key, value] array first, with map or keyBy.${record === undefined ? " Does a function with braces lack its return?" : ""}`,
  });
}

function underKey(key: unknown, values: Column): PairBatch {
  return new PairBatch(new Array(values.length).fill(key), values);
}

/**
 * Drives generated loops over a source. It keeps a stack of what is left to do, deepest step on top, so that records
 * stay in order when a loop hands over a promise or a lazy iterable. Its public members are what the loops use.
 */
export class Pump {
  /** The output so far: one column of records, or the keys and values of pairs. */
  readonly columns: readonly OutputColumn[];
  size = 0;
  /** At most `BATCH_RECORDS`. */
  limit = 0;
  /** Counts the bytes of the output. */
  sizer = new BatchSizer();
  /** The output goes straight to an encoder, so it may be `LiteralPairs`. */
  feedsEncoder = false;
  count = 0;
  state: unknown;
  readonly valueOrWholePair = valueOrWholePair;
  readonly combine: UserFunction | undefined;
  private readonly frames: Frame[];
  private loops: LoopFamily;
  private knowsLiterals = false;
  /** What made the values of all pairs in the output so far. */
  private valueLiteral: Literal | undefined;
  private readonly stepToSizer: BatchSizer[] = [];

  constructor(
    source: Stream<SourceBatch>,
    readonly steps: readonly Step[],
    private readonly output: OutputShape,
    combine?: Callee,
  ) {
    this.frames = [{ level: 0, stream: source }];
    this.columns =
      output === "pairs" ? [new OutputColumn(), new OutputColumn()] : output === "rows" ? [new OutputColumn()] : [];
    this.combine = combine?.fn;
    this.loops = loopsFor(steps, output, combine);
  }

  get finished(): boolean {
    return this.frames.length === 0;
  }

  /** Does one batch's worth of work, or returns the promise that must be awaited first. */
  advance(): Wait | undefined {
    const frame = this.frames[this.frames.length - 1];
    if (frame.stream === undefined) {
      this.frames.pop();
      const { run, valueLiteral } = this.loops.loop(this.steps, frame.level, frame.batch);
      this.valueLiteral = this.size === 0 || this.valueLiteral === valueLiteral ? valueLiteral : undefined;
      run(this, frame.batch, frame.from);
      return undefined;
    }
    const next = frame.stream.next();
    if (next.done) this.frames.pop();
    else if (isWait(next.value)) return next.value;
    else this.resume(frame.level, next.value, 0);
    if (this.finished) for (const step of this.steps) if ("atEnd" in step) step.atEnd?.();
    return undefined;
  }

  takeOutput(): Batch {
    if (!this.knowsLiterals && this.size >= LONG_BATCH) this.learnLiterals();
    const [first, second] = this.columns.map((column) => column.take(this.size));
    this.size = 0;
    if (this.feedsEncoder && this.valueLiteral) return new LiteralPairs(first, second, this.valueLiteral);
    return second ? new PairBatch(first, second) : first;
  }

  close(): void {
    for (let frame = this.frames.pop(); frame; frame = this.frames.pop()) frame.stream?.return?.();
  }

  resume(level: number, batch: SourceBatch, from: number): void {
    if (from < batch.length) this.frames.push({ level, batch, from });
  }

  resumeItems(at: number, items: unknown[], from: number, key: unknown): void {
    if (from < items.length) this.resume(at + 1, this.itemsOf(at, items, key), from);
  }

  /** The function of `steps[at]` returned a promise. `carried` is the record or the key that goes with its result. */
  settle(at: number, promise: PromiseLike<unknown>, carried: unknown): void {
    const { kind } = this.steps[at];
    this.afterPromise(at, promise, (result) => {
      if (kind === "filter") return result ? [carried] : [];
      if (kind === "keyBy") return new PairBatch([result], [carried]);
      return kind === "mapValues" ? new PairBatch([carried], [result]) : [result];
    });
  }

  /** An item of a flatMap's array is a promise. */
  settleItem(at: number, promise: PromiseLike<unknown>, key: unknown): void {
    this.afterPromise(at, promise, (item) => this.itemsOf(at, [item], key));
  }

  /** A flatMap's function returned something other than an array. */
  expand(at: number, result: unknown, key: unknown): void {
    const { kind } = this.steps[at];
    this.stepToSizer[at] ??= new BatchSizer();
    const items = streamOf(result, kind, this.stepToSizer[at]);
    this.frames.push({ level: at + 1, stream: kind === "flatMap" ? items : keyed(key, items) });
  }

  notAPair(record: unknown): never {
    return notAPair(record);
  }

  /** Changes to loops that know which records are literals, if the output has objects to measure. */
  private learnLiterals(): void {
    if (!this.columns.some(({ items }) => typeof items?.[0] === "object")) return;
    this.knowsLiterals = true;
    const functions = this.steps.map((step) => ("fn" in step ? (step.wrapped ?? step.fn) : undefined));
    if (!functions.some((fn) => fn && literalResultOf(fn))) return;
    const facts = functions.map((fn) => fn && callFactsOf(fn));
    this.loops = loopsFor(this.steps, this.output, undefined, facts);
  }

  private itemsOf(at: number, items: unknown[], key: unknown): Batch {
    return this.steps[at].kind === "flatMap" ? items : underKey(key, items);
  }

  private afterPromise(at: number, promise: PromiseLike<unknown>, toBatch: (result: unknown) => Batch): void {
    this.frames.push({ level: at + 1, stream: settled(promise, toBatch) });
  }
}

function* settled(promise: PromiseLike<unknown>, toBatch: (result: unknown) => Batch): Stream {
  yield toBatch(yield* waitFor(promise));
}

function* keyed(key: unknown, items: Stream<Column>): Stream {
  for (const batch of items) yield isWait(batch) ? batch : underKey(key, batch);
}
