import { join } from "node:path";

export const evidenceFolder = (dish: string): string => join(dish, "evidence");

/** The folders inside a dish's evidence. */
export function shelvesIn(evidence: string) {
  return {
    snapshots: join(evidence, "snapshots"),
    pages: join(evidence, "pages"),
    searches: join(evidence, "searches"),
    fed: join(evidence, "fed"),
    data: join(evidence, "data"),
    queries: join(evidence, "queries"),
  };
}
