import { z } from "zod";
import { InputError, messageOf } from "../core/errors.js";
import type { JsonObject } from "../core/json.js";
import { rejectUnknownOptions } from "../core/suggest.js";
import type { ToolInfo } from "../core/tool.js";
import type { TaskState } from "./state.js";

interface ToolContext {
  state: TaskState;
  /** Fires when the sample runs out of time, or the run is interrupted. */
  signal: AbortSignal;
}

export interface ToolOptions<Schema extends z.ZodType> {
  name: string;
  description: string;
  /** A Zod object. */
  parameters?: Schema;
  /** Text, message content, or any JSON. What it throws goes back to the model. */
  execute(args: z.output<Schema>, context: ToolContext): unknown;
}

export interface Tool {
  readonly info: ToolInfo;
  /** Checks the arguments against the schema first. */
  execute(args: JsonObject, context: ToolContext): Promise<unknown>;
}

/** A tool's failure, of one of the types that Inspect's logs know. */
export class ToolError extends Error {
  override readonly name = "ToolError";

  constructor(
    message: string,
    readonly type:
      | "parsing"
      | "timeout"
      | "permission"
      | "file_not_found"
      | "is_a_directory"
      | "limit"
      | "unknown" = "unknown",
  ) {
    super(message);
  }
}

function jsonSchemaOf(name: string, schema: z.ZodType): JsonObject {
  let converted: JsonObject;
  try {
    converted = z.toJSONSchema(schema, { io: "input" }) as JsonObject;
  } catch (error) {
    throw new InputError(
      `The parameters of the tool ${name} are not a Zod schema that JSON can hold: ${messageOf(error)}`,
    );
  }
  const { $schema, ...parameters } = converted;
  if (parameters.type !== "object") throw new InputError(`The parameters of the tool ${name} must be a z.object().`);
  return { required: [], additionalProperties: false, ...parameters };
}

export function tool<Schema extends z.ZodType = z.ZodObject<Record<string, never>>>(
  options: ToolOptions<Schema>,
): Tool {
  rejectUnknownOptions("tool()", options, ["name", "description", "parameters", "execute"]);
  const { name, description, execute } = options;
  if (!/^[\w-]{1,64}$/.test(name ?? "")) throw new InputError('tool() needs a "name" of letters, digits, "_" and "-".');
  if (!description || typeof execute !== "function") {
    throw new InputError(`The tool ${name} needs a "description" and an "execute" function.`);
  }
  const schema: z.ZodType = options.parameters ?? z.object({});
  const info = { name, description, parameters: jsonSchemaOf(name, schema) };
  const made: Tool = {
    info,
    async execute(args, context) {
      const parsed = await schema.safeParseAsync(args);
      if (parsed.success) return execute(parsed.data as z.output<Schema>, context);
      const problems = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "arguments"}: ${message}`);
      throw new ToolError(`The arguments do not fit the tool. ${problems.join("; ")}`, "parsing");
    },
  };
  return Object.assign(made, { toJSON: () => ({ ...info, execute }) });
}

/** A tool of Inquest's own. Its name and params stand for it in keys, so that an upgrade repeats no sample. */
export function builtInTool<Schema extends z.ZodType>(params: object, options: ToolOptions<Schema>): Tool {
  return Object.assign(tool(options), { toJSON: () => ({ name: options.name, params }) });
}
