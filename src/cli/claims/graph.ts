import { graphDot, graph as graphOf, graphText } from "../../claims/report/graph.js";
import type { OutputFlags } from "../flags.js";
import { printJson, printLines } from "../output.js";

export async function graph({
  colony,
  format,
  json,
}: OutputFlags & { colony?: string; format?: string }): Promise<void> {
  const found = await graphOf({ colony });
  return json
    ? printJson(found)
    : printLines((format === "dot" ? graphDot(found) : graphText(found) || "There are no cells.").split("\n"));
}
