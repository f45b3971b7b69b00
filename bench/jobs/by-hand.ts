// Each workload as one plain Node.js loop on one thread, with no engine: by-hand.ts DIR SCALE RUNS NAME...
// Half its time is about what a perfect engine would take on two cores while running the same user code.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const [dir, scaleText, runs, ...names] = process.argv.slice(2);
const scale = Number(scaleText);

function eachLine(name: string, visit: (line: string) => void): void {
  const file = openSync(join(dir, name), "r");
  const chunk = Buffer.allocUnsafe(1 << 16);
  for (let position = 0; ; ) {
    const size = readSync(file, chunk, 0, chunk.length, position);
    if (size === 0) break;
    const end = chunk.lastIndexOf(10, size - 1) + 1;
    if (end === 0) throw new Error(`${name} has a line longer than ${chunk.length} bytes.`);
    const text = chunk.toString("utf8", 0, end);
    for (let from = 0; from < text.length; ) {
      const to = text.indexOf("\n", from);
      visit(text.slice(from, text.charCodeAt(to - 1) === 13 ? to - 1 : to));
      from = to + 1;
    }
    position += end;
  }
  closeSync(file);
}

type Rating = { user: string; score: number };

class Point {
  constructor(
    readonly id: number,
    readonly coordinates: number[],
  ) {}

  distanceTo(center: number[]): number {
    let sum = 0;
    for (let i = 0; i < center.length; i++) sum += (this.coordinates[i] - center[i]) ** 2;
    return sum;
  }
}

const addVectors = (a: number[], b: number[]): number[] => a.map((value, i) => value + b[i]);
const best = (ratings: Rating[]): Rating[] => ratings.sort((a, b) => b.score - a.score).slice(0, 3);

const workloads: Record<string, () => number> = {
  wordcount() {
    const counts = new Map<string, { count: number }>();
    eachLine("book.txt", (line) => {
      for (const word of line.split(" ")) {
        if (word === "") continue;
        const cell = counts.get(word);
        if (cell) cell.count++;
        else counts.set(word, { count: 1 });
      }
    });
    return [...counts.values()]
      .map((cell) => cell.count)
      .sort((a, b) => b - a)
      .slice(0, 10)
      .reduce((a, b) => a + b);
  },
  pi() {
    let inside = 0;
    for (let i = 0, n = 4e8 * scale; i < n; i++) {
      const a = i * 0.7548776662466927;
      const b = i * 0.5698402909980532;
      const x = a - Math.floor(a);
      const y = b - Math.floor(b);
      if (x * x + y * y < 1) inside++;
    }
    return inside;
  },
  aggregate() {
    const keys = 5e6 * scale;
    const bits = Math.ceil(Math.log2(keys * 1.5));
    const table = new Float64Array(2 << bits).fill(-1);
    for (let i = 0; i < 4 * keys; i++) {
      const key = (i * 48271) % keys;
      let at = (Math.imul(key, 0x9e3779b1) >>> (32 - bits)) * 2;
      while (table[at] !== key && table[at] !== -1) at = (at + 2) % table.length;
      table[at + 1] = table[at] === key ? table[at + 1] + (i % 100) : i % 100;
      table[at] = key;
    }
    let large = 0;
    for (let at = 1; at < table.length; at += 2) if (table[at] > 200) large++;
    return large;
  },
  events() {
    const byCountry = new Map<string, Map<number, { hits: number; bytes: number }>>();
    eachLine("events.jsonl", (line) => {
      const event = JSON.parse(line);
      if (event.status !== 200) return;
      let days = byCountry.get(event.country);
      if (!days) {
        days = new Map();
        byCountry.set(event.country, days);
      }
      let totals = days.get(event.day);
      if (!totals) {
        totals = { hits: 0, bytes: 0 };
        days.set(event.day, totals);
      }
      totals.hits++;
      totals.bytes += event.bytes;
    });
    return [...byCountry.values()]
      .flatMap((days) => [...days.values()])
      .reduce((sum, t) => sum + Math.floor(t.bytes / t.hits), 0);
  },
  sort() {
    const lines: string[] = [];
    eachLine("sort.txt", (line) => lines.push(line));
    // Each entry packs the first five letters above the line's index; ties are settled on the whole key.
    const room = 2 ** 27;
    const order = Float64Array.from(lines, (line, index) => {
      let prefix = 0;
      for (let j = 0; j < 5; j++) prefix = prefix * 32 + (line.charCodeAt(j) & 31);
      return prefix * room + index;
    }).sort();
    const scratch = mkdtempSync(join(tmpdir(), "sorted"));
    const file = openSync(join(scratch, "o"), "w");
    let pending: string[] = [];
    for (let from = 0, to = 1; from < order.length; from = to++) {
      while (to < order.length && Math.floor(order[to] / room) === Math.floor(order[from] / room)) to++;
      if (to - from === 1) pending.push(lines[order[from] % room]);
      else pending.push(...Array.from(order.subarray(from, to), (entry) => lines[entry % room]).sort());
      if (pending.length > 600 || to >= order.length) {
        writeSync(file, `${pending.join("\n")}\n`, null, "latin1");
        pending = [];
      }
    }
    closeSync(file);
    const bytes = statSync(join(scratch, "o")).size;
    rmSync(scratch, { recursive: true });
    return bytes;
  },
  join() {
    const customers = new Map<string, { name: string; region: string }>();
    eachLine("customers.csv", (line) => {
      const [id, name, region] = line.split(",");
      customers.set(id, { name, region });
    });
    const sales = new Map<string, number>();
    eachLine("orders.csv", (line) => {
      const [, customer, cents] = line.split(",");
      const { region } = customers.get(customer) as { region: string };
      sales.set(region, (sales.get(region) ?? 0) + Number(cents));
    });
    return Math.max(...sales.values());
  },
  pagerank() {
    const links = new Map<number, number[]>();
    eachLine("links.txt", (line) => {
      const [page, target] = line.split(" ").map(Number);
      if (!links.get(page)?.push(target)) links.set(page, [target]);
    });
    let ranks = new Float64Array(links.size).fill(1);
    for (let i = 0; i < 10; i++) {
      const totals = new Float64Array(links.size);
      for (const [page, targets] of links) for (const target of targets) totals[target] += ranks[page] / targets.length;
      ranks = totals.map((total) => total && 0.15 + 0.85 * total);
    }
    return ranks.reduce((a, b) => Math.max(a, b));
  },
  regression() {
    const points: { label: number; x: number[] }[] = [];
    eachLine("points.txt", (line) => {
      const [label, ...x] = line.split(" ").map(Number);
      points.push({ label, x });
    });
    let w = new Float64Array(10);
    for (let i = 0; i < 50; i++) {
      const gradient = new Float64Array(10);
      for (const { label, x } of points) {
        let dot = 0;
        for (let j = 0; j < 10; j++) dot += w[j] * x[j];
        const step = (1 / (1 + Math.exp(-label * dot)) - 1) * label;
        for (let j = 0; j < 10; j++) gradient[j] += step * x[j];
      }
      w = w.map((weight, j) => weight - gradient[j] / points.length);
    }
    return w.reduce((a, b) => a + b);
  },
  // These three keep the functions of everyday.ts as they are, to show what those cost with no engine around them.
  kmeans() {
    const points: Point[] = [];
    eachLine("places.csv", (line) => {
      const [id, ...coordinates] = line.split(",");
      points.push(new Point(Number(id), coordinates.map(Number)));
    });
    let centers = points.slice(0, 8).map((point) => point.coordinates);
    for (let round = 0; round < 15; round++) {
      const totals: { sum: number[]; count: number }[] = [];
      for (const point of points) {
        let [nearest, least] = [0, Infinity];
        for (let i = 0; i < centers.length; i++) {
          const distance = point.distanceTo(centers[i]);
          if (distance < least) [nearest, least] = [i, distance];
        }
        const total = totals[nearest];
        totals[nearest] = total
          ? { sum: addVectors(total.sum, point.coordinates), count: total.count + 1 }
          : { sum: point.coordinates, count: 1 };
      }
      centers = centers.map((center, i) => totals[i]?.sum.map((value) => value / totals[i].count) ?? center);
    }
    return centers.flat().reduce((sum, value) => sum + value * value, 0);
  },
  "top-n"() {
    const itemToTop = new Map<string, Rating[]>();
    eachLine("ratings.csv", (line) => {
      const [user, item, score] = line.split(",");
      itemToTop.set(item, best([...(itemToTop.get(item) ?? []), { user, score: Number(score) }]));
    });
    let sum = 0;
    for (const top of itemToTop.values()) for (const [rank, { score }] of top.entries()) sum += score * (rank + 1);
    return sum;
  },
  lookup() {
    const catalogue = new Map<string, { category: string; weight: number }>();
    eachLine("items.csv", (line) => {
      const [id, category, weight] = line.split(",");
      catalogue.set(id, { category, weight: Number(weight) });
    });
    const totals = new Map<string, number>();
    eachLine("ratings.csv", (line) => {
      const [, id, score] = line.split(",");
      const item = catalogue.get(id);
      if (item) totals.set(item.category, (totals.get(item.category) ?? 0) + item.weight * Number(score));
    });
    return Math.max(...totals.values());
  },
};

for (const name of names) {
  for (let run = 0; run < Number(runs); run++) {
    const start = performance.now();
    const answer = workloads[name]();
    console.log(JSON.stringify({ name, seconds: (performance.now() - start) / 1000, answer }));
  }
}
