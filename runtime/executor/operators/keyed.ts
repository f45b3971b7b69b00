// The map side and the reduce side of each keyed operation. Without a shuffle, the reduce side does the work of both.
import { isWait, type PairBatch, type Stream } from "../../base/stream.js";
import { WholePair } from "../../codec/values/whole-pair.js";
import { aggregateByKey, distinctKeys, mergeMapOutputs } from "../../keyed/aggregate/aggregate.js";
import type { Aggregator } from "../../keyed/aggregate/fold-loop.js";
import { combineMapSide } from "../../keyed/aggregate/map-side-combine.js";
import { cogroup, groupByKey } from "../../keyed/group/group.js";
import { type GroupValues, mapGroups, streamedGroups } from "../../keyed/group/map-groups.js";
import type { ValueOrdering } from "../../keyed/group/sort-within-keys.js";
import { join } from "../../keyed/join/join.js";
import { sortByKey } from "../../keyed/sort/sort.js";
import type { KeyedOperator } from "../../plan/operation.js";
import { pairs, pairsToEncode } from "../pipeline/drain.js";
import { builtIn, type Flow, flowOf, type Step, unsizedFlowOf, withSteps } from "../pipeline/flow.js";
import type { Task } from "../slot/task.js";
import { aggregatorsOf } from "./aggregators.js";
import type { Arguments } from "./arguments.js";

type Pairs = Stream<PairBatch>;

export interface KeyedInput {
  /** The input comes from a shuffle, so the map side has been applied to it. */
  readonly shuffled: boolean;
  /** A shuffled input calls `onMapOutput` before the records of each. */
  open(onMapOutput?: () => void): Flow;
}

const KEEP_FIRST: Aggregator = { merge: (first) => first, codeId: "built-in first" };

/** Whether the operator gives the records of its first input themselves. The others make new pairs. */
function movesPairs(operator: KeyedOperator): boolean {
  return operator.kind === "join"
    ? operator.join === "anti"
    : operator.kind === "partition" || operator.kind === "sort";
}

/** Whether the operator holds every pair of a shuffled input unseen by the program, and gives each out once. */
export function tablesItsInput({ kind }: KeyedOperator): boolean {
  return kind === "group" || kind === "cogroup" || kind === "mapGroups" || kind === "flatMapGroups" || kind === "sort";
}

/** Puts back the records that the step `asWholePair` wrapped. */
function* unwrapPairs(source: Pairs): Stream {
  for (const batch of source) {
    if (isWait(batch) || ArrayBuffer.isView(batch.values) || !batch.values.some(isWholePair)) yield batch;
    else yield batch.values.map((value, i) => (isWholePair(value) ? value.pair : [batch.keys[i], value]));
  }
}

function isWholePair(value: unknown): value is WholePair {
  return value instanceof WholePair;
}

function pairFlow(operator: KeyedOperator, flow: Flow): Flow {
  const { kind } = operator;
  if (movesPairs(operator)) return withSteps(flow, [{ kind: "asWholePair" }]);
  if (kind === "spread") return withSteps(flow, [{ kind: "asValue" }]);
  const wholeRecords = kind === "distinct" || kind === "intersect" || kind === "subtract";
  return wholeRecords ? withSteps(flow, [{ kind: "asKey" }]) : flow;
}

function valueOrdering(ascending: boolean | undefined, args: Arguments): ValueOrdering | undefined {
  if (ascending === undefined) return undefined;
  return { sortBy: args.fn(1) ?? ((value: unknown) => value), ascending, compare: args.fn(2) };
}

/** One group to a batch: a pump finishes with a batch before it asks for the next, and asking closes the group. */
function* oneByOne(groups: Stream<GroupValues>): Stream {
  for (const group of groups) yield isWait(group) ? group : [group];
}

/** What a map task writes to the shuffle. */
export function beforeShuffle(operator: KeyedOperator, flow: Flow, args: Arguments, task: Task): Pairs {
  const input = pairFlow(operator, flow);
  if (operator.kind === "aggregate")
    return combineMapSide(pairs(input, task), aggregatorsOf(operator.aggregation, args).ofValues, task);
  return operator.kind === "distinct" || operator.kind === "intersect"
    ? combineMapSide(pairs(input, task), KEEP_FIRST, task)
    : pairsToEncode(input, task);
}

export function afterShuffle(
  operator: KeyedOperator,
  inputs: readonly KeyedInput[],
  args: Arguments,
  task: Task,
): Flow {
  const sides = inputs.map(
    (input) => (): Pairs => pairs(input.shuffled ? input.open() : pairFlow(operator, input.open()), task),
  );
  const [first, second] = sides;
  const then = (source: Stream, step: Step): Flow => ({ source, steps: [step] });
  const distinct = (side: () => Pairs) => (): Pairs => distinctKeys(side(), task);
  switch (operator.kind) {
    case "partition":
      return flowOf(unwrapPairs(first()));
    case "spread":
      return then(first(), { kind: "values" });
    case "aggregate": {
      const { ofValues, ofCombiners, finish } = aggregatorsOf(operator.aggregation, args);
      const source = inputs[0].shuffled
        ? mergeMapOutputs((onMapOutput) => pairs(inputs[0].open(onMapOutput), task), ofCombiners, task)
        : aggregateByKey(first(), ofValues, task);
      return finish ? then(source, builtIn("mapValues", operator.aggregation.kind, finish)) : unsizedFlowOf(source);
    }
    case "group":
      return unsizedFlowOf(groupByKey(first(), task));
    case "cogroup":
      return unsizedFlowOf(cogroup(sides, task));
    case "mapGroups":
      return flowOf(mapGroups(first(), args.fn(0), task, valueOrdering(operator.ascending, args)));
    case "flatMapGroups": {
      const fn = args.fn(0);
      const groups = streamedGroups(first(), operator.kind, task, valueOrdering(operator.ascending, args));
      return then(
        oneByOne(groups),
        builtIn("flatMap", operator.kind, (values: GroupValues) => fn(values.key, values)),
      );
    }
    case "join": {
      const joined = join(first, second, operator.join, task);
      return unsizedFlowOf(movesPairs(operator) ? unwrapPairs(joined) : joined);
    }
    case "sort":
      return unsizedFlowOf(
        unwrapPairs(
          sortByKey(first(), { ascending: operator.ascending, compare: args.fn(0) }, task, operator.dropsKeys),
        ),
      );
    case "distinct":
      return then(distinctKeys(first(), task), { kind: "keys" });
    case "intersect":
      return then(join(distinct(first), distinct(second), "inner", task), { kind: "keys" });
    case "subtract":
      return then(join(first, distinct(second), "anti", task), { kind: "keys" });
  }
}
