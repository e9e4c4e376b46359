import { readdirSync, statSync, watch } from "node:fs";
import { join } from "node:path";
import { start } from "../support/cli.js";

/** Calls `listener` with the name of each file that comes, changes or goes in `root` or a folder below it. */
function watchTree(root, listener) {
  const watchers = new Map();
  const enter = (folder, isNew) => {
    if (watchers.has(folder) || folder.endsWith(".cache")) return;
    try {
      if (!statSync(folder).isDirectory()) return;
      const onChange = (type, name) => {
        listener(join(folder, name));
        if (type === "rename") enter(join(folder, name), true);
      };
      watchers.set(
        folder,
        watch(folder, onChange).on("error", () => {}),
      );
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        if (isNew) listener(join(folder, entry.name));
        if (entry.isDirectory()) enter(join(folder, entry.name), isNew);
      }
    } catch {
      // It has gone again.
    }
  };
  enter(root, false);
  return () => {
    for (const watcher of watchers.values()) watcher.close();
  };
}

/** Waits more finely than a timer can. */
const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/**
 * Runs the CLI once, and kills it `delay` ms after the `count`th event of one kind: "spawn", "request", "reply", or a
 * file whose path fits a pattern. With `afterReplies`, files count only once the model has given so many, and with
 * `from`, only once one has fitted that pattern too.
 */
export async function launch({ dir, env }, model, args, { trigger, launcher } = {}) {
  const { on, count = 1, delay = 0, afterReplies = 0, from = /./ } = trigger ?? {};
  let [seen, replies, isArmed] = [0, 0, false];
  const notice = () => {
    if (++seen !== count) return;
    // The reply is yet to be sent, and the server must not be held up.
    if (typeof on === "string") return void setTimeout(() => child.kill("SIGKILL"), delay);
    pause(delay);
    child.kill("SIGKILL");
  };
  const onFile = (path) => {
    isArmed ||= replies >= afterReplies && from.test(path);
    if (isArmed && on.test(path)) notice();
  };
  const unwatch = on instanceof RegExp && watchTree(dir, onFile);
  model.on("reply", () => replies++);
  if (on === "request" || on === "reply") model.on(on, notice);
  const { child, done } = start(dir, args, { ...env, TMPDIR: join(dir, "tmp") }, launcher);
  if (on === "spawn") notice();
  const [record, began] = [{}, performance.now()];
  model.launch = record;
  const { code, signal, stderr } = await done;
  if (unwatch) unwatch();
  model.removeAllListeners();
  // A process that had already ended reports its own code.
  return Object.assign(record, {
    code,
    stderr,
    killed: signal === "SIGKILL",
    seconds: (performance.now() - began) / 1000,
  });
}
