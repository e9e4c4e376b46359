import { conversationsOf } from "../../src/scan/conversations/conversations.js";
import { grepScanner } from "../../src/scan/index.js";
import { shownOf } from "../../src/scan/judge/shown.js";
import { Numbering } from "../../src/scan/render/numbering.js";
import { catalog } from "../../src/transcripts/catalog.js";
import { readTranscript } from "../../src/transcripts/read.js";

const grep = grepScanner("a");

/** Reads a file as a scan does. What is read must be fit for a search and for a judge, or this throws. */
export async function readEverything(path) {
  const [transcripts, problems] = [[], []];
  for await (const entry of catalog([path], ({ reason }) => problems.push(reason))) {
    const reading = await readTranscript(entry, { messages: "all", events: "all", timeline: true }).catch(
      (error) => void problems.push(error.message),
    );
    if (!reading) continue;
    const { transcript } = reading;
    await grep(transcript);
    for (const each of conversationsOf(transcript, {})) await shownOf(transcript, each, new Numbering());
    transcripts.push(transcript);
  }
  return { transcripts, problems };
}
