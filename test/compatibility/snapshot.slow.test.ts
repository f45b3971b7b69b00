import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchDirectory } from "../scratch-directory.js";
import { objections } from "./snapshot.js";
import { SNAPSHOT } from "./surface.js";

const FILE = `${SNAPSHOT}/settings.yaml`;
const EMPTY = { types: {}, facts: {} };

it("lets the snapshot lose only what no release has had, and only when asked", () => {
  const root = scratchDirectory({ [FILE]: "released: {}" });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgSign=false"];
  const git = (...args) => execFileSync("git", [...identity, ...args], { cwd: root, stdio: "pipe" });
  git("init");
  git("add", ".");
  git("commit", "--message", "Start");
  expect(objections(EMPTY, { root })).toEqual(["settings: released is gone."]);
  expect(objections(EMPTY, { root, forgetUnreleased: true })).toEqual(["settings: released is gone."]);

  git("update-ref", "refs/tags/v0.1.0", "HEAD");
  writeFileSync(join(root, FILE), "released: {}\nadded: {}");
  git("commit", "--all", "--message", "Add a setting");
  expect(objections(EMPTY, { root })).toEqual(["settings: released is gone.", "settings: added is gone."]);
  expect(objections(EMPTY, { root, forgetUnreleased: true })).toEqual(["settings: released is gone."]);

  rmSync(join(root, SNAPSHOT), { recursive: true });
  expect(objections(EMPTY, { root })).toEqual(["settings: released is gone."]);
});
