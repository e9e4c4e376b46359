import { markdownBlock, markdownText } from "../../core/markdown.js";
import { plural } from "../../core/text.js";
import { inquiryText, type Measurement } from "../evidence/data/measurements.js";

/** The query, its result, and the way on to the transcripts. */
export function measurementLines(measurement: Measurement): string[] {
  const { result, transcripts } = measurement;
  const lines = [
    ...("sql" in measurement ? markdownBlock("sql", measurement.sql) : [`${markdownText(inquiryText(measurement))}:`]),
    ...markdownBlock("json", result.map((row) => JSON.stringify(row)).join("\n")),
  ];
  if (!transcripts) return lines;
  const examples = transcripts.examples.map(({ transcript_id, source_uri, task_id, model }) => {
    const about = [task_id && `sample ${task_id}`, model, source_uri && `in ${source_uri}`].filter(Boolean);
    return `- ${markdownText([transcript_id, ...about].join(", "))}`;
  });
  return [
    ...lines,
    `It reads ${plural(transcripts.count, "transcript")}, which \`inquest query\` lists with:`,
    ...markdownBlock("sql", transcripts.sql),
    ...(examples.length > 0 ? ["The first, with findings before others:", ...examples] : []),
  ];
}
