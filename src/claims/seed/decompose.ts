import { allOrFirstFailure } from "../../core/settle.js";
import { decompositionPrompt, PREMISES, type Splitting } from "../prompts/decomposition.js";
import { claimKey } from "../words.js";
import type { Draft, DraftCell } from "./draft.js";
import type { Seeding } from "./seeding.js";

/** Splits claims a level at a time. Every parent has the same cap, so none can use up the share of another. */
export async function decompose(
  draft: Draft,
  seeding: Seeding,
  wishes: Pick<Splitting, "clarifications" | "guidance">,
  warn: (message: string) => void,
): Promise<void> {
  const { max_decomposition_depth, max_nodes_per_layer } = seeding.run.config;
  let open: { cell: DraftCell; lineage: string[] }[] = [{ cell: draft.root, lineage: [draft.root.claim] }];
  for (let level = 1; level <= max_decomposition_depth && open.length > 0; level++) {
    const split = await allOrFirstFailure(
      open.map(async ({ cell, lineage }) => {
        const prompt = decompositionPrompt({ lineage, ...wishes, known: draft.candidatesFor(cell) });
        return { parent: cell, lineage, ...(await seeding.ask([lineage, wishes], { prompt, schema: PREMISES })) };
      }),
    );
    open = [];
    for (const { parent, lineage, premises } of split) {
      for (const { claim, atomic, same_as } of premises) {
        if (parent.dependencies.length >= max_nodes_per_layer) break;
        const known = draft.equivalent(claim, same_as);
        if (known && claimKey(known.claim) !== claimKey(claim)) {
          warn(`The model took "${claim}" to be the same as ${known.id}: "${known.claim}".`);
        }
        const cell = known ?? draft.add(claim, level);
        if (!draft.link(parent, cell))
          warn(`Left out "${claim}" beneath ${parent.id}, since it would depend on itself.`);
        if (!known && !atomic) open.push({ cell, lineage: [...lineage, claim] });
      }
    }
  }
}
