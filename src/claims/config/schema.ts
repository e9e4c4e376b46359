import { z } from "zod";
import { REDIRECTS } from "./roster.js";

export const CONFIG_VERSION = 1;

/** An empty key in YAML is null, and means the same as leaving it out. */
function section<Shape extends Record<string, z.ZodType>>(shape: Shape) {
  const entries = Object.entries(shape).map(([key, schema]) => [key, schema.nullish()]);
  return z.strictObject(
    Object.fromEntries(entries) as { [Key in keyof Shape]: z.ZodOptional<z.ZodNullable<Shape[Key]>> },
  );
}

const text = z.string().trim().min(1, "It cannot be empty");
const count = z.int().min(1, "It must be 1 or more");
const level = z.int().min(1, "Levels run from 1 to 6").max(6, "Levels run from 1 to 6");

const AGENT = section({
  display_name: text,
  is_lead: z.boolean(),
  scope: text,
  phase: z.literal([1, 2]),
  blocking: z.literal([true, false, "true", "false", "conditional"]),
  verdicts_pass: z.array(text),
  verdicts_block: z.array(text),
  redirect_on_block: z.enum(REDIRECTS),
  instruction: z.string(),
});

export const CONFIG = section({
  version: z.int().max(CONFIG_VERSION, "This format is newer than this release. Upgrade Inquest to open it"),
  name: z.union([text, z.number()]),
  model: z.union([text, section({ name: text, base_url: text, args: z.record(z.string(), z.json()) })]),
  harness: z.literal("claude-code"),
  agent_tools: z.array(text),
  search_url: z.url(),
  max_iterations: count,
  max_concurrent: count,
  max_decomposition_depth: count,
  max_nodes_per_layer: count,
  source_hierarchy: section({
    minimum_terminal_level: level,
    levels: z.partialRecord(
      z.enum(["1", "2", "3", "4", "5", "6"]),
      section({ name: text, description: text, terminal_eligible: z.boolean() }),
    ),
    hosts: z.record(z.string(), level),
  }),
  debates: z.array(
    z.strictObject({
      pair: z.tuple([text, text]),
      rounds: z.number().min(1, "It must be 1 or more").multipleOf(0.5, "It goes in steps of 0.5").default(1),
      purpose: z.string().default(""),
    }),
  ),
  agents: z.record(z.string().regex(/^[\w-]+$/), AGENT.nullable()),
});

export type WrittenConfig = z.infer<typeof CONFIG>;
