import { setFlagsFromString } from "node:v8";
import type { MemoryPlan } from "../../config/memory-plan.js";
import { MIB } from "../../config/units.js";

const MAX_FLOOR_BYTES = 128 * MIB;
const FLOOR_SHARE = 1 / 3;

/**
 * Spares the slots that start from now on full collections while their heaps are small. Typed arrays count towards
 * V8's limit for a heap, so left alone it marks a slot's 10 MB of code and tables again for every few that a task
 * allocates: up to two fifths of the time of an iterative job.
 */
export function setHeapFloor({ slotHeapBytes }: MemoryPlan): void {
  const floorBytes = Math.min(MAX_FLOOR_BYTES, slotHeapBytes * FLOOR_SHARE);
  setFlagsFromString(`--initial-old-space-size=${Math.floor(floorBytes / MIB)}`);
}
