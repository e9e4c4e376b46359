import type { Event } from "../../core/event.js";
import type { Timeline, TimelineSpan } from "../../core/timeline.js";
import { eventTree, flatten, isScoring, isSpan, nestedEvents, type RawNode, type RawSpan } from "./tree.js";
import { markUtility } from "./utility.js";

function emptySpan(id: string, name: string, span_type?: string): TimelineSpan {
  return { type: "span", id, name: name.toLowerCase(), span_type, content: [], branches: [], utility: false };
}

function holds(nodes: readonly RawNode[], test: (node: RawNode) => boolean): boolean {
  return nodes.some((node) => test(node) || (isSpan(node) && holds(node.children, test)));
}

const isDeclaredAgent = (node: RawNode): node is RawSpan => isSpan(node) && node.type === "agent";
const callsModel = (node: RawNode): boolean =>
  !isSpan(node) && (node.event === "model" || nestedEvents(node).some(callsModel));

/** A solver that runs an agent counts as one, and so does a tool that calls a model itself. */
function isAgent(node: RawNode): node is RawSpan {
  if (!isSpan(node)) return false;
  if (node.type === "solver") return holds(node.children, isDeclaredAgent);
  if (node.type === "tool") return holds(node.children, callsModel) && !holds(node.children, isDeclaredAgent);
  return node.type === "agent";
}

function filled(span: TimelineSpan, nodes: readonly RawNode[]): TimelineSpan {
  for (const node of nodes) place(node, span, false);
  return span;
}

function addSpan(parent: TimelineSpan, span: TimelineSpan): void {
  if (span.content.length > 0 || span.branches.length > 0) parent.content.push(span);
}

function addPhase(parent: TimelineSpan, phase: TimelineSpan, nodes: readonly RawNode[]): void {
  addSpan(parent, { ...phase, content: flatten(nodes).map((event) => ({ type: "event", event })) });
}

function placeEvent(event: Event, parent: TimelineSpan): void {
  parent.content.push({ type: "event", event });
  const nested = nestedEvents(event);
  if (event.event === "tool" && (event.agent || nested.some(callsModel))) {
    const span = emptySpan(`tool-agent-${event.id}`, event.agent ?? event.function, "agent");
    addSpan(parent, filled(event.agent ? { ...span, tool_invoked: true } : span, eventTree(nested)));
  } else if (event.event === "subtask" && nested.some(callsModel)) {
    const span = emptySpan(`subtask-${event.uuid ?? event.timestamp}`, String(event.name), "agent");
    addSpan(parent, filled(span, eventTree(nested)));
  }
}

/** Agents, branches and scorers keep a span of their own. Any other span dissolves into the one around it. */
function place(node: RawNode, parent: TimelineSpan, inTool: boolean): void {
  if (!isSpan(node)) {
    placeEvent(node, parent);
    return;
  }
  const { id, name, type, begin, end, children } = node;
  const fork = type === "branch" && children.find((child) => !isSpan(child) && child.event === "branch");
  if (fork) {
    const branch = filled(emptySpan(id, name || "branch", "branch"), children);
    parent.branches.push("from_anchor" in fork ? { ...branch, branched_from: String(fork.from_anchor) } : branch);
  } else if (isScoring(node)) {
    addPhase(parent, emptySpan(id, "scoring", "scorers"), children);
  } else if (type === "init" || (name === "init" && !type)) {
    addPhase(parent, emptySpan(id, "init", "init"), children);
  } else if (isAgent(node)) {
    const agent = filled(emptySpan(id, name, "agent"), children);
    addSpan(parent, inTool ? { ...agent, tool_invoked: true } : agent);
  } else {
    if (begin) placeEvent(begin, parent);
    for (const child of children) place(child, parent, type === "tool");
    if (end) placeEvent(end, parent);
  }
}

/** Puts the children of `span` in its place. */
function opened(nodes: readonly RawNode[], span: RawSpan): RawNode[] {
  return nodes.flatMap((node) => (node === span ? span.children : [node]));
}

/** The main agent is the solvers phase or, when that runs just one agent, the agent itself. */
function mainAgent(tree: readonly RawNode[]): { id: string; nodes: readonly RawNode[] } {
  const solvers = tree.filter(isSpan).findLast(({ name }) => name === "solvers");
  if (!solvers) return { id: "main", nodes: tree };
  const nodes = opened(tree, solvers);
  const [agent, ...others] = solvers.children.filter(isAgent);
  if (!agent || others.length > 0) return { id: agent ? "root" : solvers.id, nodes };
  const [inner, ...rest] = agent.type === "solver" ? agent.children.filter(isDeclaredAgent) : [];
  return inner && rest.length === 0
    ? { id: inner.id, nodes: opened(opened(nodes, agent), inner) }
    : { id: agent.id, nodes: opened(nodes, agent) };
}

/** Arranges events by the agent that caused them. */
export function buildTimeline(events: readonly Event[]): Timeline {
  const { id, nodes } = mainAgent(eventTree(events));
  return { name: "Default", description: "", root: markUtility(filled(emptySpan(id, "main", "agent"), nodes)) };
}
