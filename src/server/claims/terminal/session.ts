import { EventEmitter, on } from "node:events";
import type { IPty, spawn } from "@lydell/node-pty";
import { messageOf } from "../../../core/errors.js";
import { printableLine } from "../../../core/text.js";
import type { Site } from "../../../site/site.js";
import { argumentsOf } from "../work/command.js";
import { LineEditor } from "./line-editor.js";
import { COMMANDS, vet } from "./vet.js";
import { wordsOf } from "./words.js";

const SCROLLBACK = 200_000;
const CLEAR = "\x1b[H\x1b[2J\x1b[3J";

/** The terminal of one folder. It outlives the page, so that leaving the page stops no work. */
export class Session {
  readonly #shown = new EventEmitter().setMaxListeners(0);
  readonly #editor = new LineEditor(
    (text) => this.#show(text),
    (line) => this.#run(line),
  );
  #screen = `Commands: ${COMMANDS.join(", ")}, help, clear.\r\n`;
  #size = { cols: 80, rows: 24 };
  #running?: { pty: IPty; ended: Promise<void>; isStopping: boolean };

  constructor(
    private readonly site: Site,
    private readonly dir: string,
    private readonly start: typeof spawn,
  ) {
    this.#editor.prompt();
  }

  #show(text: string): void {
    this.#screen += text;
    if (this.#screen.length > 2 * SCROLLBACK) this.#screen = this.#screen.slice(-SCROLLBACK).replace(/^.*\r\n/, "");
    this.#shown.emit("text", text);
  }

  #run(line: string): void {
    try {
      const words = wordsOf(line);
      if (words.join() === "clear") this.#show(CLEAR);
      else if (words.length > 0) this.#spawn(argumentsOf(vet(this.site, this.dir, words)));
    } catch (error) {
      this.#show(`\x1b[31m${printableLine(messageOf(error))}\x1b[0m\r\n`);
    }
    if (!this.#running) this.#editor.prompt();
  }

  #spawn(args: string[]): void {
    const pty = this.start(process.execPath, args, { name: "xterm-256color", cwd: this.dir, ...this.#size });
    pty.onData((text) => this.#show(text));
    const ended = new Promise<void>((resolve) =>
      pty.onExit(({ exitCode }) => {
        this.#running = undefined;
        // The prompt is drawn over whatever is on its line.
        if (!this.#screen.endsWith("\n")) this.#show("\r\n");
        if (exitCode) this.#show(`Exit code ${exitCode}\r\n`);
        this.#editor.prompt();
        resolve();
      }),
    );
    this.#running = { pty, ended, isStopping: false };
  }

  type(keys: string): void {
    // What is pasted after a line's end is for the command that the line starts.
    for (const part of keys.split(/(?<=\r)/)) {
      if (!this.#running) this.#editor.type(part);
      else {
        this.#running.isStopping ||= part.includes("\x03");
        this.#running.pty.write(part);
      }
    }
  }

  resize(cols: number, rows: number): void {
    this.#size = { cols, rows };
    this.#editor.resize(cols);
    try {
      this.#running?.pty.resize(cols, rows);
    } catch {
      // The command has just ended.
    }
  }

  /** The screen so far, then all that is added to it. */
  async *output(signal: AbortSignal): AsyncGenerator<string> {
    const added = on(this.#shown, "text", { signal });
    yield this.#screen;
    for await (const [text] of added) yield text;
  }

  /** One Ctrl-C, after which a command ends in order. */
  async close(): Promise<void> {
    if (this.#running && !this.#running.isStopping) this.type("\x03");
    await this.#running?.ended;
  }
}
