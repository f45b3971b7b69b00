import { prepareInputs } from "./inputs/prepare.js";
import type { Options } from "./options.js";
import { describeSetting, markdownTable, sameAnswer } from "./report.js";
import { isDataJob } from "./rows.js";
import { BUDGET_MIB, measureUsage, type Usage } from "./usage.js";

const SLOTS = [2, 16];
/** Enough to keep every slot busy, and the same for both, so that they do the same work. */
const PARTITIONS = 32;

/** Prints how much CPU time each job takes on few slots and on many, and tells whether the answers agree. */
export function runSlotsSuite(options: Options): boolean {
  const { scale, runs } = options;
  const rows = options.rows.filter(isDataJob);
  const args = [prepareInputs({ ...options, rows }), String(scale), String(runs)];
  const cheapest = (usages: Usage[]): Usage => usages.reduce((a, b) => (b.totalSeconds < a.totalSeconds ? b : a));
  const cellsOf = (usages: Usage[]): string[] => {
    const { totalSeconds, driverSeconds } = cheapest(usages);
    return [totalSeconds.toFixed(2), `${((100 * driverSeconds) / totalSeconds).toFixed(0)}%`];
  };

  const lines = rows.map((row) => {
    const [few, many] = SLOTS.map((slots) => measureUsage(row, slots, args, { BENCH_PARTITIONS: String(PARTITIONS) }));
    const line = [
      `\`${row.name}\``,
      ...[few, many].flatMap(cellsOf),
      (cheapest(many).totalSeconds / cheapest(few).totalSeconds).toFixed(2),
      (many[0].totalSeconds / few[0].totalSeconds).toFixed(2),
      sameAnswer([...few, ...many].map((run) => run.answer)) ? "agree" : "DIFFER",
    ];
    console.error(line.join(" "));
    return line;
  });
  const times = SLOTS.flatMap((slots) => [`CPU on ${slots} slots, s`, "Driver's share"]);
  console.log(
    `\n${markdownTable(["Row", ...times, `${SLOTS[1]} ÷ ${SLOTS[0]}`, "In the first run", "Answers"], lines)}\n`,
  );
  console.log(
    `${describeSetting(scale)} ${PARTITIONS} partitions and ${BUDGET_MIB} MiB. Runs of each job: ${runs}; the least CPU time counts.`,
  );
  return lines.every((line) => line.at(-1) === "agree");
}
