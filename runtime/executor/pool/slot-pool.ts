import { setTimeout as delay } from "node:timers/promises";
import type { ExecutorConfig } from "../../config/executor-config.js";
import type { ExecutorMessage, Kill, Launch, StageAttempt } from "../../rpc/messages.js";
import type { FromSlot, ToSlot } from "../slot-messages.js";
import { setHeapFloor } from "./heap-floor.js";
import { SlotThread } from "./slot-thread.js";

/** A thread takes some 40 ms and 10 MiB to start, so on a large machine the rest wait until there is work for them. */
const EAGER_SLOTS = 4;
/** A thread inside a system call cannot be stopped until the call returns. */
const TERMINATE_WAIT_MS = 500;
/** After this time the unstarted tasks of a launch are handed back, so that none waits long behind a slow one. */
const LAUNCH_MS = 30;
const DISPOSE_WAIT_MS = 10_000;
const RETIRE_WAIT_MS = 3000;
const FROZEN_WARNING =
  "A cancelled task would not stop, in a slot that has loaded a native add-on. Its thread is now asleep, and keeps its memory until the executor ends.";

export interface PoolListener {
  message(slot: number, message: FromSlot, thread: SlotThread): void;
  report(message: ExecutorMessage): void;
  /** The slot's thread has ended, and its cached objects are lost. */
  lost(slot: number): void;
  /** The thread has stopped for good, so its files can go. */
  exited(threadId: number): Promise<void>;
}

interface SlotState {
  readonly thread: SlotThread;
  readonly stageAttemptIds: Set<number>;
  launch?: Launch;
  cutTimer?: NodeJS.Timeout;
  killTimer?: NodeJS.Timeout;
  onStopped?: () => void;
}

/** An executor's task slots. The pool replaces a slot that dies, and one whose task will not stop. */
export class SlotPool {
  private readonly states: (SlotState | undefined)[] = [];
  /** The slots' threads, and replaced threads that may still hold an add-on. */
  private readonly threads = new Set<SlotThread>();
  private readonly idleWaiters: (() => void)[] = [];
  private readonly volumesFullAtMs: Float64Array;
  private launches = 0;
  private readonly stageAttemptIdToStage = new Map<number, StageAttempt>();

  constructor(
    private readonly config: ExecutorConfig,
    private readonly listener: PoolListener,
  ) {
    this.volumesFullAtMs = new Float64Array(new SharedArrayBuffer(8 * config.directories.length));
    setHeapFloor(config.memory);
    // An exit terminates every thread, which would abort the process or wait for a native call to return.
    process.on("exit", () => {
      if ([...this.threads].some((thread) => thread.holdsAddOn)) process.kill(process.pid, "SIGKILL");
    });
  }

  /** Starts the first threads ahead of their first tasks. */
  warmUp(): void {
    for (let slot = 0; slot < Math.min(this.config.slots, EAGER_SLOTS); slot++) this.started(slot);
  }

  /** Resolves once no slot has a launch, and the driver has been told how each ended. */
  async idle(): Promise<void> {
    while (this.launches > 0) await new Promise<void>((resolve) => this.idleWaiters.push(resolve));
  }

  killAll(): void {
    for (const launch of this.states.flatMap((state) => state?.launch ?? [])) {
      this.kill({ type: "kill", slot: launch.slot, firstAttemptId: launch.firstAttemptId });
    }
  }

  defineStage(stageAttempt: StageAttempt): void {
    this.stageAttemptIdToStage.set(stageAttempt.stageAttemptId, stageAttempt);
  }

  releaseStages(ended: readonly number[]): void {
    for (const stageAttemptId of ended) this.stageAttemptIdToStage.delete(stageAttemptId);
    for (const state of this.states) {
      const stageAttemptIds = ended.filter((stageAttemptId) => state?.stageAttemptIds.delete(stageAttemptId));
      if (stageAttemptIds.length > 0) state?.thread.send({ type: "releaseStages", stageAttemptIds });
    }
  }

  /** Returns the stage attempt that the launch belongs to. */
  launch(launch: Launch): StageAttempt {
    const stageAttempt = this.stageAttemptIdToStage.get(launch.stageAttemptId) as StageAttempt;
    this.launches++;
    const state = this.started(launch.slot);
    const isNew = !state.stageAttemptIds.has(launch.stageAttemptId);
    state.stageAttemptIds.add(launch.stageAttemptId);
    state.launch = launch;
    state.thread.send(isNew ? { ...launch, stageAttempt } : launch);
    if (launch.partitions.length > 1) state.cutTimer = setTimeout(() => this.cut(state.thread, launch), LAUNCH_MS);
    return stageAttempt;
  }

  kill(kill: Kill): void {
    const { slot, firstAttemptId } = kill;
    const state = this.states[slot];
    if (state?.launch?.firstAttemptId !== firstAttemptId || state.killTimer) return;
    state.thread.send(kill);
    state.killTimer = setTimeout(() => {
      const outcomes = new Array(state.thread.position + 1).fill({ status: "killed", metrics: [] });
      void this.replace(slot, state, { type: "launchEnded", firstAttemptId, outcomes });
    }, this.config.killTimeoutMs);
  }

  /** Does nothing if the slot's thread has not been started. */
  send(slot: number, message: ToSlot): void {
    this.states[slot]?.thread.send(message);
  }

  sendToAll(message: ToSlot): void {
    for (const state of this.states) state?.thread.send(message);
  }

  /** Lets idle slots dispose of their resources, and then stops all. */
  async stop(): Promise<void> {
    const idle = this.states.flatMap((state) => (state && !state.launch ? state : []));
    const disposals = idle.map((state) => {
      state.thread.send({ type: "stop" });
      const stopped = new Promise<void>((resolve) => {
        state.onStopped = resolve;
      });
      return Promise.race([stopped, state.thread.exited]);
    });
    const busy = this.states.flatMap((state) => (state?.launch ? state.thread : []));
    for (const thread of busy) thread.end();
    const halted = Promise.race([Promise.all(busy.map((thread) => thread.exited)), delay(TERMINATE_WAIT_MS)]);
    await Promise.all([halted, Promise.race([Promise.all(disposals), delay(DISPOSE_WAIT_MS)])]);
  }

  /** After `stop`: gives threads that have loaded an add-on the time to end, so that the process can exit normally. */
  async retireAll(): Promise<void> {
    const holders = [...this.threads].filter((thread) => thread.holdsAddOn);
    for (const thread of holders) thread.end();
    await Promise.race([Promise.all(holders.map((thread) => thread.exited)), delay(RETIRE_WAIT_MS)]);
  }

  private cut(thread: SlotThread, { firstAttemptId }: Launch): void {
    this.listener.report({ type: "launchCut", firstAttemptId, tasks: thread.cut() });
  }

  private started(slot: number): SlotState {
    const existing = this.states[slot];
    if (existing) return existing;
    const data = { config: this.config, slot, volumesFullAtMs: this.volumesFullAtMs };
    const thread: SlotThread = new SlotThread(data, {
      message: (message) => {
        if (message.type === "stopped") state.onStopped?.();
        if (message.type === "launchEnded") {
          clearTimeout(state.cutTimer);
          clearTimeout(state.killTimer);
          state.launch = state.killTimer = undefined;
        }
        this.listener.message(slot, message, thread);
        if (message.type === "launchEnded") this.launchOver();
      },
      died: (failure) => {
        const firstAttemptId = state.launch?.firstAttemptId;
        const lost = { type: "launchLost", position: thread.position, failure } as const;
        void this.replace(slot, state, firstAttemptId === undefined ? undefined : { ...lost, firstAttemptId });
      },
      frozen: () => this.listener.report({ type: "warning", text: FROZEN_WARNING }),
    });
    this.threads.add(thread);
    void thread.exited.then(() => thread.holdsAddOn || this.threads.delete(thread));
    const state: SlotState = { thread, stageAttemptIds: new Set() };
    this.states[slot] = state;
    return state;
  }

  /**
   * Ends a slot's thread; the next launch starts a new one. `report` goes to the driver last, once the thread can leave
   * no more files behind.
   */
  private async replace(
    slot: number,
    { thread, cutTimer, killTimer }: SlotState,
    report: ExecutorMessage | undefined,
  ): Promise<void> {
    clearTimeout(cutTimer);
    clearTimeout(killTimer);
    this.states[slot] = undefined;
    thread.end();
    this.listener.lost(slot);
    const cleaned = thread.exited.then(() => this.listener.exited(thread.threadId));
    await Promise.race([cleaned, delay(TERMINATE_WAIT_MS)]);
    if (!report) return;
    this.listener.report(report);
    this.launchOver();
  }

  private launchOver(): void {
    if (--this.launches === 0) for (const wake of this.idleWaiters.splice(0)) wake();
  }
}
