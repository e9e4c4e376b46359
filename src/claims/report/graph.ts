import { rejectUnknownOptions } from "../../core/suggest.js";
import { printable, printableLine } from "../../core/text.js";
import { openDish } from "../dish/derived.js";
import type { DishOptions } from "../dish/dish.js";
import { withDependencies } from "../dish/graph.js";
import type { Status } from "../dish/states.js";

interface Node {
  id: string;
  claim: string;
  status?: Status;
  dependencies: readonly string[];
}

export interface ClaimGraph {
  /** The main claim of each colony. */
  roots: string[];
  /** With those of other colonies that they depend on. */
  cells: (Node & { colony: string; status: Status })[];
}

const COLOURS: Partial<Record<Status, string>> = {
  NEW: "white",
  VALIDATED: "palegreen",
  DISPROVEN: "lightcoral",
  STALLED: "orange",
  NEEDS_EXPERIMENT: "plum",
  DEFER_OPEN: "khaki",
  DEFER_CLOSED: "lightgrey",
};

/** A cell that is met again is named, but not unfolded. */
export function treeLines(cells: ReadonlyMap<string, Node>, root: string, seen = new Set<string>()): string[] {
  const cell = cells.get(root);
  if (!cell) return [printableLine(`${root} (missing)`)];
  if (seen.has(root)) return [printableLine(`${root} (see above)`)];
  seen.add(root);
  const branches = cell.dependencies.flatMap((id, index) => {
    const [first, rest] = index === cell.dependencies.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    return treeLines(cells, id, seen).map((line, row) => (row === 0 ? first : rest) + line);
  });
  return [
    printableLine(`${root}${cell.status ? ` [${cell.status}]` : ""} ${cell.claim.replace(/\s+/g, " ")}`),
    ...branches,
  ];
}

export function graphText({ roots, cells }: ClaimGraph): string {
  const [byId, seen] = [new Map(cells.map((cell) => [cell.id, cell])), new Set<string>()];
  const trees = roots.map((root) => treeLines(byId, root, seen));
  for (const { id } of cells) if (!seen.has(id)) trees.push(treeLines(byId, id, seen));
  return trees.map((lines) => lines.join("\n")).join("\n\n");
}

const quoted = (text: string): string => `"${printable(text).replace(/["\\]/g, "\\$&").replace(/\n/g, "\\n")}"`;

/** An arrow runs from a cell to one that it depends on. */
export function graphDot({ cells }: ClaimGraph): string {
  const lines = cells.flatMap(({ id, claim, status, dependencies }) => {
    // Graphviz reads entities in a label.
    const wrapped = claim
      .replace(/\s+/g, " ")
      .replace(/(.{30}[^ ]*) /gy, "$1\n")
      .replaceAll("&", "&amp;");
    const node = `${quoted(id)} [label=${quoted(`${wrapped}\n${status}`)}, fillcolor=${COLOURS[status] ?? "lightblue"}];`;
    return [node, ...dependencies.map((other) => `${quoted(id)} -> ${quoted(other)};`)];
  });
  return ["digraph claims {", ...["node [shape=box, style=filled];", ...lines].map((line) => `  ${line}`), "}"].join(
    "\n",
  );
}

export async function graph(options: DishOptions & { colony?: string } = {}): Promise<ClaimGraph> {
  rejectUnknownOptions("graph()", options, ["dir", "colony"]);
  const dish = await openDish(options);
  const ids = withDependencies(
    dish.cells,
    dish.cellsOf(options.colony).map(({ id }) => id),
  );
  return {
    roots: dish.coloniesNamed(options.colony).map(({ center_cell_id }) => center_cell_id),
    cells: dish
      .cellsOf()
      .flatMap(({ id, colony, claim, status, dependencies }) =>
        ids.has(id) ? { id, colony, claim, status, dependencies } : [],
      ),
  };
}
