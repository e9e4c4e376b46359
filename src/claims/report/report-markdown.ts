import { markdownQuote, markdownText } from "../../core/markdown.js";
import type { CheckedSource } from "../evidence/evidence-store.js";
import { sourceText, UNCHECKED } from "./markdown.js";
import { measurementLines } from "./measurement.js";
import type { CellReport, ClaimsReport } from "./report.js";

function sourceItem(source: CheckedSource): string {
  return [sourceText(source), ...(source.measurement ? measurementLines(source.measurement) : [])].join("\n  ");
}

function cellMarkdown(cell: CellReport, all: readonly CellReport[]): string[] {
  const { cell_id, claim, status, reason, flagged, citations_checked, dependencies, sources, verdicts } = cell;
  const list = (title: string, items: readonly string[]): string =>
    items.length > 0 ? [`${title}\n`, ...items].join("\n- ") : "";
  const beneath = dependencies.map((id) => {
    const other = all.find((each) => each.cell_id === id);
    return other
      ? `${other.status}: ${markdownText(other.claim)} (${markdownText(id)})`
      : `${markdownText(id)}, which is missing`;
  });
  const models = [
    ...new Set(verdicts.map(({ model }) => (model.startsWith("mockllm/") ? `${model} (scripted)` : model))),
  ];
  const notes = [
    models.length > 0 && `Reviewed by ${markdownText(models.join(", "))}.`,
    !citations_checked && UNCHECKED,
    flagged && "Something beneath it has changed since its review.",
    cell.outdated && `**A measurement does not hold just now.** ${markdownText(cell.outdated)}`,
    cell.stray_figures?.length &&
      `**Its reviewers state figures that no cited result has:** ${cell.stray_figures.join(", ")}.`,
  ];
  const finding = verdicts.findLast(({ agent }) => agent === "investigator");
  const attack = verdicts.findLast(({ phase }) => phase === "red_team");
  return [
    `## ${status}: ${markdownText(claim)}`,
    [`Cell ${markdownText(cell_id)}.`, ...notes].filter(Boolean).join(" "),
    markdownText(reason ?? ""),
    finding ? `Investigator, ${markdownText(finding.verdict)}: ${markdownText(finding.summary)}` : "",
    attack ? `Red team, ${markdownText(attack.verdict)}: ${markdownText(attack.summary)}` : "",
    list("Depends on:", beneath),
    list("Sources:", sources.filter(({ verified }) => verified).map(sourceItem)),
    list("Cited, but counting for nothing:", sources.filter(({ verified }) => !verified).map(sourceItem)),
    cell.imported_evidence === undefined ? "" : markdownQuote(cell.imported_evidence),
  ];
}

const STALE = ", which may be out of date: a premise has changed since its review. Run grow.";

const OUTDATED = ", which may be out of date: its data has changed or is out of reach. Run scan.";

export function reportMarkdown({ colonies }: ClaimsReport): string {
  const blocks = colonies.flatMap(({ colony, claim, status, clarifications, cells }) => [
    `# ${markdownText(claim)}`,
    `Colony ${markdownText(colony)}: **${status ?? "its main cell is missing"}**${cells.some(({ flagged }) => flagged) ? STALE : cells.some(({ outdated }) => outdated) ? OUTDATED : ""}`,
    clarifications.map(({ question, answer }) => `- ${markdownText(`${question} ${answer}`)}`).join("\n"),
    ...cells.flatMap((cell) => cellMarkdown(cell, cells)),
  ]);
  return blocks.filter(Boolean).join("\n\n");
}
