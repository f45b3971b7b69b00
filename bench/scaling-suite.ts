import { type Command, jsonLines, runCommand } from "./command.js";
import { prepareInputs } from "./inputs/prepare.js";
import type { Options } from "./options.js";
import { describeSetting, markdownTable, sameAnswer } from "./report.js";
import { isDataJob, programsOf, type Row } from "./rows.js";
import { BUDGET_MIB, measureUsage, type Run, submitOnSlots } from "./usage.js";

const GROWTH = 10;
/** The first brings the input into the page cache and warms the code, as the first run at the usual size does. */
const LARGE_RUNS = 2;
const NEEDS_TASKSET = "To run on one core it needs taskset, which Linux has.";

/** Prints how each job's time changes with half the cores and with ten times the data, and tells whether the answers agree. */
export function runScalingSuite(options: Options): boolean {
  const { scale, runs } = options;
  const rows = options.rows.filter(isDataJob);
  const [usual, large] = [scale, scale * GROWTH].map((size) => [
    prepareInputs({ ...options, rows, scale: size }),
    String(size),
  ]);

  const lines = rows.map((row) => {
    const [two, one]: Run[][] = [[], []];
    const submit = (slots: number): Command =>
      submitOnSlots(slots, programsOf(row).firesteel, [...usual, String(runs), row.job]);
    const runUsual = (): void => {
      two.push(...runsOf(submit(2)));
      one.push(...runsOf(onOneCore(submit(1)), NEEDS_TASKSET));
    };
    // In turns, so that a slow spell of the machine does not fall on one of them alone.
    runUsual();
    const grown = measureUsage(row, 2, [...large, String(LARGE_RUNS)]);
    runUsual();
    const line = lineOf(row, two, one, grown, grown[grown.length - 1].executorBytes);
    console.error(line.join(" "));
    return line;
  });
  const header = [
    "Row",
    "Two cores, s",
    "One ÷ two",
    `${GROWTH} times the data, s`,
    "÷ usual",
    "Its peak RSS, MiB",
    "Answers",
  ];
  console.log(`\n${markdownTable(header, lines)}\n\n${describeSetting(scale)} The budget is ${BUDGET_MIB} MiB.`);
  return lines.every((line) => line.at(-1) === "agree");
}

function lineOf({ name }: Row, two: Run[], one: Run[], grown: readonly Run[], peakBytes: number): string[] {
  const fastest = (runs: readonly Run[]): number => Math.min(...runs.map((run) => run.seconds));
  return [
    `\`${name}\``,
    fastest(two).toFixed(2),
    (fastest(one) / fastest(two)).toFixed(2),
    fastest(grown).toFixed(1),
    (fastest(grown) / fastest(two)).toFixed(1),
    (peakBytes / 2 ** 20).toFixed(0),
    [[...two, ...one], grown].every((runs) => sameAnswer(runs.map((run) => run.answer))) ? "agree" : "DIFFER",
  ];
}

/** With one slot alone, the driver, the collector and the compiler would still have the other core. */
function onOneCore({ file, args }: Command): Command {
  const [first] = /(?<=: )\d+/.exec(
    runCommand({ file: "taskset", args: ["-cp", String(process.pid)] }, NEEDS_TASKSET).stdout,
  ) ?? ["0"];
  return { file: "taskset", args: ["-c", first, file, ...args] };
}

function runsOf(command: Command, nextStep?: string): Run[] {
  return jsonLines<Run>(runCommand(command, nextStep).stdout);
}
