import {
  answerMultiLabel,
  type ChatMessage,
  defineScan,
  type Event,
  generateAnswer,
  grepScanner,
  llmScanner,
  loader,
  messagesAsStr,
  type Result,
  ResultReducer,
  scanner,
  type Timeline,
  type Transcript,
} from "inquest/scan";
import { blocker, toolCalls } from "./example.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` compiles only when the value's type is exactly T. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => Result;
declare const transcript: Transcript;

// @ts-expect-error: the check itself can fail
is<string>()(1);

scanner({}, (input) => is<Transcript>()(input));
scanner({ input: "message" }, (input) => is<ChatMessage>()(input));
scanner({ input: "event" }, (input) => is<Event>()(input));
scanner({ input: "timeline" }, (input) => is<Timeline>()(input));
scanner({ input: "timelines", timeline: ["tool"] }, (input) => is<Timeline[]>()(input));
scanner({ input: "message", messages: ["assistant"] }, ({ role }) => is<"assistant">()(role));
scanner({ input: "messages", messages: ["user", "tool"] }, (all) => all.map(({ role }) => is<"user" | "tool">()(role)));
scanner({ input: "event", events: ["tool"] }, (event) => is<string>()(event.function));
scanner({ input: "events", events: ["model"] }, (all) => all.map(({ event }) => is<"model">()(event)));
scanner({ messages: ["tool"], events: ["error"] }, ({ messages, events }) => [
  ...messages.map(({ role }) => is<"tool">()(role)),
  ...events.map(({ event }) => is<"error">()(event)),
]);
// A timeline loads other events too.
scanner({ events: ["error"], timeline: true }, ({ events }) => is<Event[]>()(events));

const replies = loader({ messages: ["assistant"] }, async function* ({ messages }) {
  yield* messages;
});
scanner({ loader: replies }, ({ role }) => is<"assistant">()(role));

is<Result>()(await grepScanner("x")(transcript));
is<Result[]>()(await grepScanner({ label: "x" })(transcript));
is<Result>()(await scanner({ messages: "all", events: ["tool"] }, grepScanner("x"))({ ...transcript, events: [] }));
is<string>()(await messagesAsStr(transcript));
is<string>()((await messagesAsStr(transcript.messages, { includeIds: true }))[0]);
is<Result>()(await generateAnswer("Q", ["a", "b"]));
is<string>()((await generateAnswer("Q", "boolean", { parse: false })).completion);

llmScanner({ question: "Q", answer: "boolean", valueToFloat: (yes: boolean) => +yes, reducer: ResultReducer.mean });
llmScanner({ question: async ({ task_id }) => `${task_id}?`, answer: answerMultiLabel(["a"], { allowNone: true }) });
defineScan(() => ({ scanners: { blocker, toolCalls } }));

// @ts-expect-error: a user's message has no tool calls
scanner({ input: "message", messages: ["user"] }, (message) => ({ value: message.tool_calls.length }));
// @ts-expect-error: nor may every message
scanner({ input: "message" }, (message) => ({ value: message.tool_calls?.length ?? 0 }));
// @ts-expect-error: a model event names no function
scanner({ input: "event", events: ["model"] }, (event) => ({ value: event.function }));
// @ts-expect-error: no such role
scanner({ messages: ["robot"] }, () => ({ value: 1 }));
// @ts-expect-error: no such input
scanner({ input: "turn" }, () => ({ value: 1 }));
// @ts-expect-error: a result needs a value
scanner({}, () => ({ answer: "yes" }));
// @ts-expect-error: a scanner of messages takes no transcript
toolCalls(transcript);
// @ts-expect-error: no such answer
llmScanner({ question: "Q", answer: "bool" });
