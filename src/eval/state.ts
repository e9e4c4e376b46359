import { copyOf } from "../core/copy.js";
import type { JsonObject } from "../core/json.js";
import type { ChatMessage } from "../core/message.js";
import type { ModelOutput } from "../core/model-output.js";
import type { ToolChoice } from "../core/tool.js";
import type { IdentifiedSample } from "./sample.js";
import type { Tool } from "./tool.js";

/** One sample in one epoch, as solvers change it and scorers read it. */
export interface TaskState {
  readonly sampleId: string | number;
  readonly epoch: number;
  /** The name of the model under evaluation. */
  readonly model: string;
  readonly input: string | readonly ChatMessage[];
  /** Any of these is right. */
  readonly target: readonly string[];
  readonly choices: readonly string[];
  metadata: JsonObject;
  messages: ChatMessage[];
  /** The model's latest reply. Scorers read its `completion`. */
  output: ModelOutput;
  tools: Tool[];
  toolChoice?: ToolChoice;
  /** For solvers and tools to keep JSON in. It is logged, and it is there when a sample is scored again. */
  store: JsonObject;
  /** Set this to skip the solvers that are left. */
  completed: boolean;
}

export function initialState(sample: IdentifiedSample, epoch: number, model: string): TaskState {
  const { id, input, target = [], choices = [], metadata = {} } = copyOf(sample);
  const messages: ChatMessage[] = typeof input === "string" ? [{ role: "user", content: input }] : copyOf(input);
  return {
    ...{ sampleId: id, epoch, model, input, target: [target].flat(), choices, metadata },
    messages: messages.map((message) => ({ ...message, source: "input" })),
    output: { model, choices: [], completion: "" },
    tools: [],
    store: {},
    completed: false,
  };
}
