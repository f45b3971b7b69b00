import { compileFunction } from "node:vm";
import { BoundedCache } from "../../base/bounded-cache.js";
import { GENERATED_FILE } from "../../base/call-site.js";
import { kindOfColumn, PairBatch } from "../../base/stream.js";
import type { Literal } from "../../codec/literal.js";
import { PackedBatch } from "../../codec/packed/packed-batch.js";
import { type Callee, RangeBatch, type SourceBatch, type Step } from "./flow.js";
import { type InputShape, loopSource, type OutputShape, type StepFacts } from "./loop-source.js";

export interface Loop {
  run(pump: object, batch: SourceBatch, from: number): void;
  readonly valueLiteral: Literal | undefined;
}

const signatureToFamily = new BoundedCache<LoopFamily>(512);
let serial = 0;

function shapeOf(batch: SourceBatch): InputShape {
  if (batch instanceof PairBatch) return "pairs";
  if (batch instanceof PackedBatch) return batch.packing;
  if (!(batch instanceof RangeBatch)) return "rows";
  const { start, step, length } = batch;
  const last = start + step * (length - 1);
  return (start | 0) === start && (step | 0) === step && (last | 0) === last ? "int32Range" : "range";
}

function variantOf(batch: SourceBatch, input: InputShape): string {
  if (batch instanceof PairBatch) return `${kindOfColumn(batch.keys)} ${kindOfColumn(batch.values)}`;
  if (batch instanceof PackedBatch) return `packed ${batch.packing.id}`;
  return batch instanceof RangeBatch ? String(input) : kindOfColumn(batch);
}

/** The loops for one list of steps: one for each step at which records enter, and each shape that they come in. */
export class LoopFamily {
  private readonly variantToLoop = new BoundedCache<Loop>(256);

  constructor(
    private readonly output: OutputShape,
    private readonly facts: StepFacts,
  ) {}

  loop(steps: readonly Step[], level: number, batch: SourceBatch): Loop {
    const input = shapeOf(batch);
    const variant = `${level} ${variantOf(batch, input)}`;
    const known = this.variantToLoop.get(variant);
    if (known) return known;
    const { body, valueLiteral } = loopSource(steps, level, input, this.output, this.facts);
    // V8 shares type feedback between functions of equal source; the serial number keeps each loop's to itself.
    const source = `"use strict"; // ${serial++}\n${body}`;
    const run = compileFunction(source, ["pump", "batch", "from"], { filename: GENERATED_FILE }) as Loop["run"];
    return this.variantToLoop.set(variant, { run, valueLiteral });
  }
}

/** Stages that run the same code share their loops, so an iterative job is optimised once. */
export function loopsFor(
  steps: readonly Step[],
  output: OutputShape,
  combine: Callee | undefined,
  facts: StepFacts = [],
): LoopFamily {
  let signature = `${output} ${combine?.codeId} ${facts.length > 0 ? JSON.stringify(facts) : ""}`;
  for (const step of steps) signature += "fn" in step ? `|${step.kind} ${step.codeId}` : `|${step.kind}`;
  return signatureToFamily.get(signature) ?? signatureToFamily.set(signature, new LoopFamily(output, facts));
}
