import type { Filter } from "../../core/content-filter.js";
import type { Event, EventType } from "../../core/event.js";
import { isRecord } from "../../core/json.js";
import { messageText } from "../../core/message.js";
import type { JsonFields } from "../../storage/json-fields.js";
import type { Resolve } from "./attachments.js";
import { withZone } from "./header.js";
import { checkedMessage, checkedMessages, checkPart, checkToolCall, checkToolError } from "./messages.js";
import { type Pools, samplePools } from "./pools.js";
import { checkScalar, dropNulls, type Fields, listAt, optionalText, recordAt, textAt } from "./shape.js";

function checkOutput(place: string, value: unknown): void {
  const output = dropNulls(recordAt(place, value));
  output.model ??= "";
  output.choices ??= [];
  const messages = listAt(`${place}.choices`, output.choices).map((item, index) => {
    const choice = dropNulls(recordAt(`${place}.choices[${index}]`, item));
    choice.stop_reason = choice.stop_reason === "length" ? "max_tokens" : (choice.stop_reason ?? "unknown");
    return checkedMessage(`${place}.choices[${index}].message`, choice.message);
  });
  output.completion = optionalText(output.completion) || (messages[0] ? messageText(messages[0]) : "");
  if (isRecord(output.usage)) dropNulls(output.usage);
}

function checkModel(place: string, event: Fields, pools: Pools): void {
  event.input = event.input_refs
    ? pools.messages(`${place}.input_refs`, event.input_refs)
    : checkedMessages(`${place}.input`, event.input);
  delete event.input_refs;
  event.tools = listAt(`${place}.tools`, event.tools);
  event.tool_choice ??= "auto";
  event.config = dropNulls(recordAt(`${place}.config`, event.config ?? {}));
  checkOutput(`${place}.output`, event.output);
  if (event.call === undefined) return;
  const { call_refs, call_key, ...call } = dropNulls(recordAt(`${place}.call`, event.call));
  if (listAt(`${place}.call.call_refs`, call_refs).length > 0) {
    const request = recordAt(`${place}.call.request`, call.request);
    call.request = {
      ...request,
      [optionalText(call_key) ?? "messages"]: pools.calls(`${place}.call.call_refs`, call_refs),
    };
  }
  event.call = call;
}

function checkNested(place: string, event: Fields, pools: Pools): void {
  for (const [index, nested] of listAt(`${place}.events`, event.events).entries()) {
    checkedEvent(`${place}.events[${index}]`, nested, pools);
  }
}

function checkTool(place: string, event: Fields, pools: Pools): void {
  checkToolCall(place, event);
  checkToolError(place, event);
  if (typeof event.result === "object") for (const part of [event.result].flat()) checkPart(`${place}.result`, part);
  checkNested(place, event, pools);
}

function checkedReport(place: string, value: unknown): Fields {
  const report = dropNulls(recordAt(place, value));
  textAt(place, report, "message");
  return report;
}

function checkLogger(place: string, event: Fields): void {
  const logged = checkedReport(`${place}.message`, event.message);
  checkScalar(`${place}.message`, logged, "level");
  if (logged.level === "tools" || logged.level === "sandbox") logged.level = "trace";
}

function checkApproval(place: string, event: Fields): void {
  checkToolCall(`${place}.call`, event.call);
  checkScalar(place, event, "decision");
}

function checkName(place: string, event: Fields): void {
  event.name ??= "";
  textAt(place, event, "name");
}

function checkSpan(place: string, event: Fields): void {
  textAt(place, event, "id");
  checkName(place, event);
}

function checkScore(place: string, event: Fields): void {
  // Older logs wrote an unscored sample's NaN as null.
  dropNulls(recordAt(`${place}.score`, event.score)).value ??= Number.NaN;
}

/** The checks and upgrades of each type. Other types, also unknown ones, pass with the fields that they have. */
const CHECKS = new Map<string, (place: string, event: Fields, pools: Pools) => unknown>([
  ["model", checkModel],
  ["tool", checkTool],
  ["subtask", checkNested],
  ["approval", checkApproval],
  ["error", (place, event) => checkedReport(`${place}.error`, event.error)],
  ["logger", checkLogger],
  ["score", checkScore],
  ["span_begin", checkSpan],
  ["step", checkName],
  ["span_end", (place, event) => textAt(place, event, "id")],
  ["info", (_place, event) => (event.data ??= null)],
]);

function checkedEvent(place: string, value: unknown, pools: Pools): Event {
  const event = recordAt(place, value);
  const type = textAt(place, event, "event");
  dropNulls(event, type === "subtask" ? "result" : undefined);
  // Inspect gives an event with no timestamp the time of reading, which would differ on each read.
  event.timestamp = event.timestamp === undefined ? "" : withZone(textAt(place, event, "timestamp"));
  CHECKS.get(type)?.(place, event, pools);
  return value as Event;
}

/** A sample's events of the wanted types, with attachments and pooled messages put back. */
export function sampleEvents(sample: JsonFields, wanted: Filter<EventType>, resolve: Resolve): Event[] {
  const types = wanted === "all" ? undefined : new Set<string>(wanted);
  const pools = samplePools(sample, resolve);
  const stored = listAt(
    "events",
    sample.listBefore("events", "model_usage") ?? sample.object("transcript")?.get("events"),
  );
  return stored.flatMap((event, index) => {
    const place = `events[${index}]`;
    if (types && !types.has(textAt(place, recordAt(place, event), "event"))) return [];
    return [checkedEvent(place, resolve(event), pools)];
  });
}
