import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { definedOnly } from "../../core/json.js";
import type { ModelSpec } from "../../models/settings.js";
import { readText } from "../../storage/decode.js";
import { checkDocument, readDocument } from "../../storage/document.js";
import { asMeant } from "../../storage/document-spellings.js";
import { CONSTITUTION } from "../prompts/constitution.js";
import {
  type Agent,
  blankAgent,
  DEBATES,
  type Debate,
  FIXED_ROLES,
  type FixedRole,
  ROSTER,
  SOURCE_LEVELS,
} from "./roster.js";
import { CONFIG, type WrittenConfig } from "./schema.js";

export const DEFAULT_MODEL = "claude-code/claude-sonnet-4-6";
export const LIMITS = { max_iterations: 3, max_concurrent: 4, max_decomposition_depth: 3, max_nodes_per_layer: 5 };

interface SourceLevel {
  level: number;
  name: string;
  description: string;
  terminal_eligible: boolean;
}

/** `petri.yaml` and the constitution, with every default filled in. */
export interface Config extends Readonly<typeof LIMITS> {
  name: string;
  model: ModelSpec;
  agent_tools?: string[];
  search_url?: string;
  minimum_terminal_level: number;
  levels: SourceLevel[];
  hosts?: Record<string, number>;
  agents: Agent[];
  debates: readonly Debate[];
  constitution: string;
  /** The file lists the tools that Petri writes into every dish, which is no choice of the user's. */
  hasPetriTools: boolean;
  place(keys: readonly PropertyKey[]): string;
}

export const configFile = (dish: string): string => join(dish, "defaults", "petri.yaml");
export const constitutionFile = (dish: string): string => join(dish, "defaults", "constitution.md");

/** A name with no provider is a model of Claude Code, as in Petri. */
export const modelName = (name: string): string => (name.includes("/") ? name : `claude-code/${name}`);

export function roleOf({ agents }: Config, role: FixedRole): Agent {
  return agents.find(({ id }) => id === role) ?? blankAgent(role);
}

/** The levels at which a verified source can decide a claim. */
export function decidingLevels({ levels, minimum_terminal_level }: Config): number[] {
  return levels.flatMap(({ level, terminal_eligible }) =>
    terminal_eligible && level <= minimum_terminal_level ? level : [],
  );
}

function agentsOf({ node_lead, ...given }: NonNullable<WrittenConfig["agents"]>): Agent[] {
  const written = node_lead === undefined ? given : { cell_lead: node_lead, ...given };
  const isWholeRoster = FIXED_ROLES.every((id) => id === "socratic_questioner" || id in written);
  const builtIn = ROSTER.filter(({ id, phase }) => !isWholeRoster || phase === null || id in written);
  const added = Object.keys(written).filter((id) => !ROSTER.some((agent) => agent.id === id));
  return [...builtIn, ...added.map(blankAgent)].map((agent) => {
    const own = written[agent.id] ?? {};
    const { phase = agent.phase, redirect_on_block = agent.redirect_on_block } = own;
    const blocking = String(own.blocking ?? agent.blocking);
    return {
      ...agent,
      ...definedOnly(own),
      phase,
      redirect_on_block,
      blocking: blocking === "conditional" ? blocking : blocking === "true",
    };
  });
}

export async function readConfig(dish: string): Promise<Config> {
  const path = configFile(dish);
  const document = existsSync(path) ? await readDocument(path) : { value: null, place: () => path };
  const written = definedOnly(checkDocument({ ...document, value: asMeant(document.value ?? {}, CONFIG) }, CONFIG));
  const {
    name,
    model,
    agent_tools,
    source_hierarchy = {},
    agents: roster = {},
    debates,
    version,
    harness,
    ...rest
  } = written;
  const { name: named, ...connection } = definedOnly(typeof model === "string" ? { name: model } : (model ?? {}));
  const { minimum_terminal_level = 4, levels, hosts } = definedOnly(source_hierarchy);
  const levelsByNumber = new Map(Object.entries(levels ?? {}));
  const agents = agentsOf(roster);
  const reviews = (id: string): boolean => agents.some((agent) => agent.id === id && agent.phase !== null);
  const hasPetriTools = version === undefined && agent_tools?.join() === "WebSearch,WebFetch,Read,Glob,Grep";
  return {
    ...{ ...LIMITS, ...rest, minimum_terminal_level, hosts, agents, hasPetriTools, place: document.place },
    name: String(name ?? basename(dirname(dish))),
    model: { model: modelName(named ?? (process.env.INQUEST_MODEL || DEFAULT_MODEL)), ...connection },
    agent_tools: hasPetriTools ? undefined : agent_tools,
    levels: SOURCE_LEVELS.map((words, index) => ({
      level: index + 1,
      ...words,
      terminal_eligible: index < minimum_terminal_level,
      ...definedOnly(levelsByNumber.get(String(index + 1)) ?? {}),
    })),
    debates: debates ?? DEBATES.filter(({ pair }) => pair.every(reviews)),
    constitution: existsSync(constitutionFile(dish)) ? await readText(constitutionFile(dish)) : CONSTITUTION,
  };
}
