let count = 0;

export const event = (type, fields = {}) => ({
  event: type,
  uuid: `e${++count}`,
  timestamp: "2025-01-01T00:00:00Z",
  ...fields,
});

/** A model call that was sent `input` and answered with the message `reply`. */
export const modelCall = (input, reply, fields = {}) =>
  event("model", {
    model: "mockllm/model",
    input,
    tools: [],
    tool_choice: "auto",
    config: {},
    output: { model: "mockllm/model", completion: "", choices: reply ? [{ message: reply, stop_reason: "stop" }] : [] },
    ...fields,
  });

export const toolRun = (id, result, fields = {}) =>
  event("tool", { id, function: "look", arguments: {}, result, ...fields });

/** The events of a span whose id is its name. Each child is an event or another span. */
export function span(type, name, ...children) {
  const inside = children.flat().map((child) => {
    if (child.event === "span_begin") return { parent_id: name, ...child };
    return { span_id: name, ...child };
  });
  return [event("span_begin", { id: name, name, type }), ...inside, event("span_end", { id: name })];
}

/** The events of a step, as older logs have in place of a span. */
export const step = (type, name, ...children) => [
  event("step", { action: "begin", type, name }),
  ...children.flat(),
  event("step", { action: "end", type, name }),
];

/** A message whose id is its text. */
export const said = (role, text, fields = {}) => ({ id: text, role, content: text, ...fields });

export const asksFor = (text, ...ids) =>
  said("assistant", text, { tool_calls: ids.map((id) => ({ id, function: "look", arguments: {} })) });

export function deepFreeze(value) {
  if (typeof value === "object" && value !== null && !Object.isFrozen(value)) {
    Object.values(Object.freeze(value)).forEach(deepFreeze);
  }
  return value;
}
