export type { TranscriptContent } from "../core/content-filter.js";
export type { Event, EventType, ModelEvent, ToolEvent } from "../core/event.js";
export { type ChatMessage, type Content, type MessageType, messageText, type ToolCall } from "../core/message.js";
export type { Timeline, TimelineEvent, TimelineSpan } from "../core/timeline.js";
export type { Transcript, TranscriptInfo } from "../core/transcript.js";
export { type ReadOptions, type Transcripts, transcriptsFrom } from "./collection.js";
export type { Skipped } from "./discover.js";
export { type ImportOptions, type ImportReport, importTranscripts } from "./import.js";
