import { templateFiller } from "../resolve/templates.js";
import { mapLeaves, mapText } from "../spec/live.js";
import type { FlowSpec } from "../spec/spec.js";
import type { Source } from "./source.js";

const LOADED = Symbol("loaded");

interface Loaded {
  source: Source;
  /** By path, the texts that held templates. */
  templates: Map<string, { written: string; filled: string }>;
  /** What the spec held when it was handed out. */
  contents: unknown[];
}

function contentsOf(spec: FlowSpec): unknown[] {
  const contents: unknown[] = [];
  mapLeaves(spec, (leaf, path) => contents.push(path.join("\n"), leaf) && leaf);
  return contents;
}

/** A spec with its templates filled, for its user to read or change. It remembers where it came from. */
export function asLoaded(spec: FlowSpec, source: Source): FlowSpec {
  const fill = templateFiller(spec, source.time);
  const templates: Loaded["templates"] = new Map();
  const shown = mapText(spec, (written, path) => {
    const filled = fill(written);
    if (filled !== written) templates.set(path.join("\n"), { written, filled });
    return filled;
  });
  return Object.assign({ ...shown }, { [LOADED]: { source, templates, contents: contentsOf(shown) } });
}

/** Undoes `asLoaded`, and keeps any changes. Any other spec comes back as it is, with no source. */
export function asWritten(spec: FlowSpec): { written: FlowSpec; source?: Source } {
  const { [LOADED]: loaded, ...fields } = spec as FlowSpec & { [LOADED]?: Loaded };
  if (!loaded) return { written: spec };
  const written = mapText(fields, (text, path) => {
    const template = loaded.templates.get(path.join("\n"));
    return template?.filled === text ? template.written : text;
  });
  const contents = contentsOf(fields);
  const edited =
    contents.length !== loaded.contents.length || contents.some((item, at) => !Object.is(item, loaded.contents[at]));
  return { written, source: { ...loaded.source, edited } };
}
