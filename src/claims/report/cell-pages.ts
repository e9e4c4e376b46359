import { markdownText } from "../../core/markdown.js";
import type { Cell } from "../dish/cell.js";
import { sourcesIn, type Verdict, verdictsIn } from "../dish/cycle.js";
import { type CellEvent, ofType } from "../dish/events.js";
import { isSettled } from "../dish/states.js";
import { sourceText, UNCHECKED } from "./markdown.js";

const heading = ({ id, claim, status }: Cell): string =>
  `# ${markdownText(id)}\n\n**Claim:** ${markdownText(claim)}\n\n**Status:** ${status}`;

function verdictText({ agent, verdict, summary, sources }: Verdict): string {
  return [
    `- **${markdownText(agent)}**, ${markdownText(verdict)}: ${markdownText(summary)}`,
    ...sources.map((source) => `  - ${sourceText(source)}`),
  ].join("\n");
}

function sectionsOf(cycle: readonly CellEvent[]): string[] {
  const phases = new Map<string, string[]>();
  for (const verdict of verdictsIn(cycle)) {
    const title = `## Iteration ${verdict.iteration + 1}: ${verdict.phase.replace("_", " ")}\n`;
    phases.set(title, [...(phases.get(title) ?? []), verdictText(verdict)]);
  }
  const reopenings = ofType(cycle, "cell_reopened").map(({ data: { prior_status, trigger, guidance } }) => {
    return `## Reopened\n\nIt was ${prior_status}. ${markdownText(trigger)}${guidance ? `\n\nGuidance: ${markdownText(guidance)}` : ""}`;
  });
  return [
    ...ofType(cycle, "cell_imported")
      .slice(0, 1)
      .map(({ data }) => `## From Petri\n\n${UNCHECKED}\n\n${data.evidence.trim()}`),
    ...reopenings,
    ...[...phases].map(([title, lines]) => [title, ...lines].join("\n")),
    ...ofType(cycle, "state_changed").flatMap(({ data }) =>
      data.reason ? `## ${data.status}\n\n${markdownText(data.reason)}` : [],
    ),
  ];
}

/** `evidence.md`: every phase of every cycle. */
export function evidencePage(cell: Cell, cycles: readonly CellEvent[][]): string {
  return `${[heading(cell), ...cycles.flatMap(sectionsOf)].join("\n\n---\n\n")}\n`;
}

/** `summary.md`: the outcome and its verified sources. A cell that never had an outcome has none. */
export function summaryPage(cell: Cell, cycle: readonly CellEvent[]): string | undefined {
  const imported = cell.imported ? ofType(cycle, "cell_imported")[0]?.data.summary : undefined;
  if (!isSettled(cell.status) && cell.cycle === 0 && imported === undefined) return undefined;
  const sources = sourcesIn(cycle).flatMap((source) => (source.verified ? `- ${sourceText(source)}` : []));
  const parts = [
    heading(cell),
    cell.imported && UNCHECKED,
    imported?.trim(),
    markdownText(cell.reason ?? ""),
    sources.join("\n"),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
