import { type Command, firesteelSubmit, jsonLines, projectFile, runCommand } from "./command.js";
import { programsOf, type Row } from "./rows.js";

export const BUDGET_MIB = 4096;

export interface Run {
  readonly seconds: number;
  readonly answer: number;
}

/** A run, with the CPU time that it took. The first run's includes start-up. */
export interface Usage extends Run {
  /** The peak so far. */
  readonly executorBytes: number;
  readonly driverSeconds: number;
  readonly totalSeconds: number;
}

export function submitOnSlots(slots: number, program: string, args: readonly string[]): Command {
  const flags = ["--master", `local[${slots}]`, "--driver-memory", `${BUDGET_MIB}m`];
  return firesteelSubmit(...flags, projectFile(`jobs/${program}`), ...args);
}

/** `args` are the inputs, the scale and the number of runs. */
export function measureUsage(row: Row, slots: number, args: readonly string[], env: Command["env"] = {}): Usage[] {
  const command = submitOnSlots(slots, "with-usage.ts", [...args, row.job]);
  const { stdout } = runCommand({ ...command, env: { ...env, BENCH_PROGRAM: programsOf(row).firesteel } });
  return jsonLines<Usage>(stdout);
}
