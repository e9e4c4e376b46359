import type { Event } from "../../core/event.js";
import { withEventIds } from "../../core/ids.js";

/** A span as its writer recorded it, before any is merged into the agent around it. */
export interface RawSpan {
  id: string;
  name: string;
  type?: string;
  begin?: Event;
  end?: Event;
  children: RawNode[];
}

export type RawNode = RawSpan | Event;

export function isSpan(node: RawNode): node is RawSpan {
  return !("event" in node);
}

export function isScoring({ type, name }: RawSpan): boolean {
  return type === "scorers" || type === "scorer" || (name === "scorers" && !type);
}

/** The events that an older log keeps inside a tool or subtask event. */
export function nestedEvents(event: Event): Event[] {
  const nests = event.event === "tool" || event.event === "subtask";
  return nests && Array.isArray(event.events) ? withEventIds<Event>(event.events) : [];
}

/** The events under `nodes`, with those that begin and end each span. */
export function flatten(nodes: readonly RawNode[]): Event[] {
  return nodes.flatMap((node) =>
    isSpan(node) ? [node.begin, ...flatten(node.children), node.end].filter((event) => event !== undefined) : [node],
  );
}

/** Older logs have no spans: a pair of `step` events encloses what lies between them. */
function foldSteps(nodes: readonly RawNode[]): RawNode[] {
  const top: RawNode[] = [];
  const open: RawSpan[] = [];
  for (const node of nodes) {
    const siblings = open.at(-1)?.children ?? top;
    if (isSpan(node)) {
      siblings.push({ ...node, children: foldSteps(node.children) });
    } else if (node.event !== "step") {
      siblings.push(node);
    } else if (node.action === "begin") {
      const type = typeof node.type === "string" ? node.type : undefined;
      const step = {
        id: `step-${node.uuid ?? node.timestamp}`,
        name: String(node.name),
        type,
        begin: node,
        children: [],
      };
      siblings.push(step);
      open.push(step);
    } else {
      const at = open.findLastIndex(({ name }) => name === node.name);
      const [closed] = at < 0 ? [] : open.splice(at);
      if (closed) closed.end = node;
      else siblings.push(node);
    }
  }
  return top;
}

/** Spans are joined by id, not by order, so concurrent spans and those that a killed run left open need no care. */
export function eventTree(events: readonly Event[]): RawNode[] {
  const spans = new Map<string | undefined, RawSpan>();
  for (const event of events) {
    if (event.event !== "span_begin" || !event.id || spans.has(event.id)) continue;
    spans.set(event.id, { id: event.id, name: event.name, type: event.type, begin: event, children: [] });
  }
  const top: RawNode[] = [];
  const parents = new Map<RawSpan, RawSpan | undefined>();
  const within = (inner: RawSpan | undefined, outer: RawSpan): boolean =>
    inner !== undefined && (inner === outer || within(parents.get(inner), outer));
  for (const event of events) {
    const span = event.event === "span_begin" || event.event === "span_end" ? spans.get(event.id) : undefined;
    if (!span) {
      (spans.get(event.span_id)?.children ?? top).push(event);
    } else if (event.event === "span_end") {
      span.end = event;
    } else if (event.event === "span_begin" && !parents.has(span)) {
      const named = spans.get(event.parent_id);
      // Spans that name each other as parents would hang from nothing.
      const parent = within(named, span) ? undefined : named;
      parents.set(span, parent);
      (parent?.children ?? top).push(span);
    }
  }
  return foldSteps(top);
}

/** The events in their own order, less those of scorers. */
export function withoutScoring(events: readonly Event[]): Event[] {
  const scoring = (nodes: readonly RawNode[]): Event[] =>
    nodes.filter(isSpan).flatMap((span) => (isScoring(span) ? flatten([span]) : scoring(span.children)));
  const hidden = new Set(scoring(eventTree(events)));
  return events.filter((event) => !hidden.has(event) && !(event.event === "model" && event.origin === "scorer"));
}
