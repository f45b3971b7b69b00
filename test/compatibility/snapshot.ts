// The snapshot only ever grows: it is not written while today's surface breaks the one that is checked in.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { Document, type YAMLMap } from "yaml";
import { ROOT } from "./entry-points.js";
import type { Facts } from "./facts/facts.js";
import { breaks, checkedInSurface, parseSurface, SNAPSHOT, type Surface } from "./surface.js";

const NOTICE = "Generated from the product by `npm run generate`, which only adds. See docs/contributing.md.";

function typesText(text: string): string {
  const command = [join(ROOT, "node_modules/@biomejs/biome/bin/biome"), "format", "--stdin-file-path=surface.d.ts"];
  return execFileSync(process.execPath, command, { cwd: ROOT, input: `// ${NOTICE}\n\n${text}`, encoding: "utf8" });
}

/** A fact to a line, where it fits. */
function factsText(facts: Facts): string {
  const document = new Document(facts, { aliasDuplicateObjects: false });
  for (const { value } of (document.contents as YAMLMap<unknown, YAMLMap>).items) if (value) value.flow = true;
  return `# ${NOTICE}\n${document.toString({ lineWidth: 160 })}`;
}

/** By their paths in the project. */
export function snapshotFiles({ types, facts }: Surface): Record<string, string> {
  return Object.fromEntries([
    ...Object.entries(types).map(([name, text]) => [`${SNAPSHOT}/${name}`, typesText(text)]),
    ...Object.entries(facts).map(([name, content]) => [`${SNAPSHOT}/${name}`, factsText(content)]),
  ]);
}

/** The snapshot at the tag of the latest release. Without a tag, all that is committed counts as released. */
function releasedSurface(root: string): Surface {
  const git = (...args: string[]): string => execFileSync("git", args, { cwd: root, encoding: "utf8" });
  if (git("rev-parse", "--is-shallow-repository").trim() === "true")
    throw new Error("A shallow clone does not know what was released. Run: git fetch --unshallow --tags");
  const tag = git("tag", "--list", "v*", "--merged", "HEAD", "--sort=-version:refname").match(/^v\d+\.\d+\.\d+$/m)?.[0];
  const release = tag ?? "HEAD";
  const paths = git("ls-tree", "--name-only", release, `${SNAPSHOT}/`).split("\n").filter(Boolean);
  return parseSurface(Object.fromEntries(paths.map((path) => [basename(path), git("show", `${release}:./${path}`)])));
}

/** What stands in the way of writing `today` as the snapshot. Deleting the old one is no way round. */
export function objections(today: Surface, { forgetUnreleased = false, root = ROOT } = {}): string[] {
  const fromRelease = forgetUnreleased || !existsSync(join(root, SNAPSHOT));
  return breaks(fromRelease ? releasedSurface(root) : checkedInSurface(root), today);
}
