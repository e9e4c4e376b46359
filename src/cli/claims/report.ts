import { report as reportOf } from "../../claims/report/report.js";
import { reportMarkdown } from "../../claims/report/report-markdown.js";
import type { OutputFlags } from "../flags.js";
import { printJson, write } from "../output.js";

export async function report({
  colony,
  format,
  json,
}: OutputFlags & { colony?: string; format?: string }): Promise<void> {
  const found = await reportOf({ colony });
  if (json || format === "json") return printJson(found);
  return write(`${reportMarkdown(found) || "There are no cells."}\n`);
}
