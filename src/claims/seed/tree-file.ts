import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { checkDocument, readDocument } from "../../storage/document.js";
import { claimKey } from "../words.js";
import type { Draft, DraftCell } from "./draft.js";

interface Tree {
  claim: string;
  depends_on?: (string | Tree)[] | null;
}

const CLAIM = z.string().trim().min(1, "A claim cannot be empty");
const TREE: z.ZodType<Tree> = z.strictObject({
  claim: CLAIM,
  get depends_on() {
    return z.array(z.union([CLAIM, TREE])).nullish();
  },
});

export interface TreeFile {
  tree: Tree;
  place(keys: readonly PropertyKey[]): string;
}

export async function readTree(path: string): Promise<TreeFile> {
  const document = await readDocument(path);
  return { tree: checkDocument(document, TREE), place: document.place };
}

const branchesOf = ({ depends_on }: Tree): Tree[] =>
  (depends_on ?? []).map((each) => (typeof each === "string" ? { claim: each } : each));

/** Fills a draft from the user's own decomposition, whatever its size. A claim that is written twice is one cell. */
export function plantTree(draft: Draft, { tree, place }: TreeFile): void {
  /** Another colony's cell serves only if it already rests on all that the tree gives it. */
  const serves = (cell: DraftCell, branch: Tree): boolean =>
    draft.cells.includes(cell) ||
    branchesOf(branch).every((each) => {
      const beneath = cell.dependencies
        .map((id) => draft.graph.get(id))
        .find((other) => claimKey(other?.claim ?? "") === claimKey(each.claim));
      return beneath !== undefined && serves(beneath, each);
    });
  const queue: [DraftCell, Tree, PropertyKey[]][] = [[draft.root, tree, []]];
  for (const [parent, node, keys] of queue) {
    for (const [index, branch] of branchesOf(node).entries()) {
      const here = [...keys, "depends_on", index];
      const known = draft.equivalent(branch.claim);
      const cell = known && serves(known, branch) ? known : draft.add(branch.claim, parent.level + 1);
      if (!draft.link(parent, cell))
        throw new InputError(`${place(here)}  "${branch.claim}" would depend on itself. Remove it here.`);
      if (draft.cells.includes(cell)) queue.push([cell, branch, here]);
    }
  }
}
