import { BATCH_RECORDS, isWait, PairBatch, type Stream } from "../../base/stream.js";
import { splitBySize } from "../../codec/split-batch.js";
import type { FileSegment } from "../../storage/scratch-file.js";
import { SpillFile } from "../../storage/spill-file.js";
import type { Workspace } from "../../storage/workspace.js";
import { type Comparator, comparatorOf, type Ordering } from "../ordering.js";
import { MAX_TABLE_ROWS } from "../table/capacity.js";
import { ColumnStore, ObjectStore } from "../table/column-store.js";
import { evenRanges } from "../table/even-ranges.js";
import { mergeSorted } from "./sort-merge.js";
import { sortedRows } from "./sorted-rows.js";

/** The permutation, the words, and a spare copy of each. */
const SORT_BYTES_PER_ROW = 16;
/** The numbers and strings that are taken out of a tuple to sort by, or unpacked for a comparator. */
const KEY_COPY_BYTES_PER_ROW = 48;
const MAX_FAN_IN = 64;
const MIN_FRAME_BYTES = 4 * 2 ** 10;
const MAX_FRAME_BYTES = 2 ** 20;

/**
 * The records in the order of their keys. Those with equal keys keep their order, in either direction.
 *
 * @param dropsKeys The reader ignores the keys, so a sort that fits in memory does not make them again.
 */
export function* sortByKey(
  input: Stream<PairBatch>,
  ordering: Ordering,
  workspace: Workspace,
  dropsKeys: boolean = false,
): Stream<PairBatch> {
  const lease = workspace.memory.lease();
  const runs = new SortedRuns(comparatorOf(ordering), workspace);
  try {
    let buffer = new SortBuffer(ordering);
    let fits = true;
    for (const batch of input) {
      if (isWait(batch)) {
        yield batch;
        continue;
      }
      workspace.throwIfCancelled();
      if (batch.length === 0) continue;
      if (!fits) {
        runs.add(buffer.sorted());
        buffer = new SortBuffer(ordering);
        lease.release();
      }
      buffer.add(batch);
      fits = buffer.rows < MAX_TABLE_ROWS && lease.tryResize(buffer.bytes);
    }
    lease.resize(buffer.bytes);
    if (runs.isEmpty) return yield* buffer.sorted(dropsKeys);
    if (!lease.tryResize(buffer.bytes + runs.mergeBytes)) {
      runs.add(buffer.sorted());
      buffer = new SortBuffer(ordering);
      lease.resize(runs.mergeBytes);
    }
    yield* runs.mergedWith(buffer.sorted());
  } finally {
    lease.release();
    runs.dispose();
  }
}

class SortBuffer {
  private readonly keys = new ColumnStore("long");
  private readonly values = new ColumnStore("long");

  constructor(private readonly ordering: Ordering) {}

  get rows(): number {
    return this.keys.length;
  }

  get bytes(): number {
    const copiesKeys = this.keys.form instanceof ObjectStore || this.ordering.compare !== undefined;
    const toSort = SORT_BYTES_PER_ROW + (copiesKeys ? KEY_COPY_BYTES_PER_ROW : 0);
    // The strings of tuples are copied out whole.
    const keyCopies = this.keys.form instanceof ObjectStore ? 2 : 1;
    return keyCopies * this.keys.bytes + this.values.bytes + this.rows * toSort;
  }

  add(batch: PairBatch): void {
    this.keys.append(batch.keys);
    this.values.append(batch.values);
  }

  *sorted(dropsKeys: boolean = false): IterableIterator<PairBatch> {
    const rows = sortedRows(this.keys, this.ordering);
    for (const [from, to] of evenRanges(rows.length, BATCH_RECORDS)) {
      const keys = dropsKeys ? rows.subarray(from, to) : this.keys.gather(rows, from, to);
      yield new PairBatch(keys, this.values.gather(rows, from, to));
    }
  }
}

/** Sorted runs on disk, in the order in which their records came. */
class SortedRuns {
  private readonly frameBytes: number;
  /** What a merge may hold: one frame of each run that it reads. */
  readonly mergeBytes: number;
  private file: SpillFile;
  private runs: FileSegment[][] = [];
  private longestFrame = 0;

  constructor(
    private readonly compare: Comparator,
    private readonly workspace: Workspace,
  ) {
    this.file = new SpillFile(workspace);
    const share = workspace.memory.fairShareBytes / MAX_FAN_IN;
    this.frameBytes = Math.max(MIN_FRAME_BYTES, Math.min(MAX_FRAME_BYTES, share));
    this.mergeBytes = Math.max(8 * MIN_FRAME_BYTES, Math.min(MAX_FRAME_BYTES, share) * MAX_FAN_IN);
  }

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  add(sorted: IterableIterator<PairBatch>): void {
    const run: FileSegment[] = [];
    for (const batch of splitBySize(sorted, this.frameBytes)) {
      const segment = this.file.write(batch as PairBatch);
      this.longestFrame = Math.max(this.longestFrame, segment.length);
      run.push(segment);
    }
    this.runs.push(run);
  }

  /** `last` is a run that is still in memory. */
  mergedWith(last: IterableIterator<PairBatch>): Iterable<PairBatch> {
    const fanIn = Math.max(2, Math.floor(this.mergeBytes / Math.max(this.frameBytes, this.longestFrame)));
    while (this.runs.length > fanIn) {
      // Each pass writes a new file, so the disk never holds more than two copies of the records.
      const { file, runs } = this;
      this.file = new SpillFile(this.workspace);
      this.runs = [];
      try {
        for (const [from, to] of evenRanges(runs.length, fanIn)) this.add(this.merge(file, runs.slice(from, to)));
      } finally {
        file.dispose();
      }
    }
    return this.merge(this.file, this.runs, splitBySize(last, this.frameBytes) as Iterator<PairBatch>);
  }

  dispose(): void {
    this.file.dispose();
  }

  private merge(
    file: SpillFile,
    runs: readonly FileSegment[][],
    ...later: Iterator<PairBatch>[]
  ): IterableIterator<PairBatch> {
    const sources = runs.map(function* (run) {
      for (const segment of run) yield file.read(segment) as PairBatch;
    });
    return mergeSorted([...sources, ...later], this.compare, this.frameBytes);
  }
}
