// Runs the program that $BENCH_PROGRAM names, with the same arguments, and adds what its processes have used to each line that it prints.
import { readFileSync } from "node:fs";
import { childProcesses, peakMemory } from "../memory/peak-memory.js";

/** Linux counts a process's time in hundredths of a second. */
function cpuSeconds(pid: string): number {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" ").slice(11) ?? [];
  return (Number(user) + Number(system)) / 100;
}

const { log } = console;
let [driverBefore, totalBefore] = [0, 0];
console.log = (line: string): void => {
  const driver = cpuSeconds("self");
  const total = childProcesses().reduce((sum, pid) => sum + cpuSeconds(pid), driver);
  const used = { driverSeconds: driver - driverBefore, totalSeconds: total - totalBefore };
  log(JSON.stringify({ ...JSON.parse(line), ...used, executorBytes: peakMemory().executorBytes }));
  [driverBefore, totalBefore] = [driver, total];
};

await import(new URL(`./${process.env.BENCH_PROGRAM}`, import.meta.url).href);
