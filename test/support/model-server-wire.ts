// What each vendor's API looks like on the wire: how to read a request, and how to write a reply or an error.

const textOf = (content) => {
  if (content == null) return "";
  if (typeof content === "string") return content;
  return content
    .map((part) => part.text ?? textOf(part.content ?? part.functionResponse?.response?.content))
    .filter(Boolean)
    .join("\n");
};
const jsonText = (value) => (typeof value === "string" ? value : JSON.stringify(value ?? {}));
const roleOf = (role) => ({ developer: "system", model: "assistant" })[role] ?? role;
const system = (content) => (content ? [{ role: "system", text: textOf(content) }] : []);
const when = (value, item) => (value ? [item] : []);

/** By status: OpenAI's type and code, Anthropic's type, Google's status, and a message. */
const ERRORS = {
  400: ["invalid_request_error", null, "invalid_request_error", "INVALID_ARGUMENT", "The request is not valid."],
  401: ["invalid_request_error", "invalid_api_key", "authentication_error", "UNAUTHENTICATED", "Incorrect API key."],
  403: ["invalid_request_error", null, "permission_error", "PERMISSION_DENIED", "You do not have access."],
  404: ["invalid_request_error", "model_not_found", "not_found_error", "NOT_FOUND", "The model does not exist."],
  413: ["invalid_request_error", null, "request_too_large", "INVALID_ARGUMENT", "The request is too large."],
  429: ["requests", "rate_limit_exceeded", "rate_limit_error", "RESOURCE_EXHAUSTED", "Rate limit reached."],
  500: ["server_error", null, "api_error", "INTERNAL", "The server had an error."],
  529: ["server_error", null, "overloaded_error", "UNAVAILABLE", "Overloaded"],
};
const errorOf = (status) => ERRORS[status] ?? ERRORS[status < 500 ? 400 : 500];

function openaiError(status) {
  const [type, code, , , message] = errorOf(status);
  return { error: { message, type, param: null, code } };
}

const chat = {
  messages: (body) => body.messages.map(({ role, content }) => ({ role: roleOf(role), text: textOf(content) })),
  error: openaiError,
  reply: ({ text, reasoning, toolCalls, refusal, finish, usage }, { model, index }) => ({
    id: `chatcmpl-${index}`,
    object: "chat.completion",
    created: 1_700_000_000,
    model,
    choices: [
      {
        index: 0,
        message: {
          role: "assistant",
          content: text ?? null,
          refusal: refusal ?? null,
          reasoning_content: reasoning,
          tool_calls: toolCalls?.map((call, n) => ({
            id: `call_${index}_${n}`,
            type: "function",
            function: { name: call.name, arguments: jsonText(call.arguments) },
          })),
        },
        finish_reason: finish ?? (toolCalls ? "tool_calls" : "stop"),
      },
    ],
    usage: usage && {
      prompt_tokens: usage.input,
      completion_tokens: usage.output,
      total_tokens: usage.input + usage.output,
      prompt_tokens_details: { cached_tokens: usage.cached ?? 0 },
    },
  }),
};

const responses = {
  messages: ({ instructions, input }) => [
    ...system(instructions),
    ...(typeof input === "string" ? [{ role: "user", content: input }] : input).flatMap((item) => {
      if (item.type === "function_call_output") return [{ role: "tool", text: textOf(item.output) }];
      if (item.type === "function_call") return [{ role: "assistant", text: "" }];
      return when(item.role, { role: roleOf(item.role), text: textOf(item.content) });
    }),
  ],
  error: openaiError,
  reply: ({ text, reasoning, toolCalls = [], refusal, finish, usage }, { model, index }) => {
    const reason = finish === "stop" ? undefined : finish === "length" ? "max_output_tokens" : finish;
    const content = [
      ...when(text != null, { type: "output_text", text, annotations: [] }),
      ...when(refusal, { type: "refusal", refusal }),
    ];
    return {
      id: `resp_${index}`,
      object: "response",
      created_at: 1_700_000_000,
      model,
      status: reason ? "incomplete" : "completed",
      error: null,
      incomplete_details: reason ? { reason } : null,
      output: [
        ...when(reasoning, {
          type: "reasoning",
          id: `rs_${index}`,
          summary: [{ type: "summary_text", text: reasoning }],
          encrypted_content: `signature-${index}`,
        }),
        ...when(content.length, {
          type: "message",
          id: `msg_${index}`,
          role: "assistant",
          status: "completed",
          content,
        }),
        ...toolCalls.map((call, n) => ({
          type: "function_call",
          id: `fc_${index}_${n}`,
          call_id: `call_${index}_${n}`,
          name: call.name,
          arguments: jsonText(call.arguments),
          status: "completed",
        })),
      ],
      usage: usage && {
        input_tokens: usage.input,
        input_tokens_details: { cached_tokens: usage.cached ?? 0 },
        output_tokens: usage.output,
        output_tokens_details: { reasoning_tokens: 0 },
        total_tokens: usage.input + usage.output,
      },
    };
  },
};

const anthropic = {
  messages: (body) => [
    ...system(body.system),
    ...body.messages.map(({ role, content }) => ({
      role: content[0]?.type === "tool_result" ? "tool" : role,
      text: textOf(content),
    })),
  ],
  error: (status) => ({ type: "error", error: { type: errorOf(status)[2], message: errorOf(status)[4] } }),
  reply: ({ text, reasoning, toolCalls, refusal, finish, usage }, { model, index }) => ({
    id: `msg_${index}`,
    type: "message",
    role: "assistant",
    model,
    content: [
      ...when(reasoning, { type: "thinking", thinking: reasoning, signature: `signature-${index}` }),
      ...when(text ?? refusal, { type: "text", text: text ?? refusal }),
      ...(toolCalls ?? []).map((call, n) => ({
        type: "tool_use",
        id: `toolu_${index}_${n}`,
        name: call.name,
        input: call.arguments ?? {},
      })),
    ],
    stop_reason:
      { stop: "end_turn", length: "max_tokens", content_filter: "refusal" }[finish] ??
      finish ??
      (refusal ? "refusal" : toolCalls ? "tool_use" : "end_turn"),
    stop_sequence: null,
    usage: usage && {
      input_tokens: usage.input - (usage.cached ?? 0),
      cache_read_input_tokens: usage.cached ?? 0,
      cache_creation_input_tokens: 0,
      output_tokens: usage.output,
    },
  }),
};

const google = {
  messages: (body) => [
    ...system(body.systemInstruction?.parts),
    ...body.contents.map(({ role, parts }) => ({
      role: parts[0]?.functionResponse ? "tool" : roleOf(role),
      text: textOf(parts),
    })),
  ],
  error: (status) => ({ error: { code: status, message: errorOf(status)[4], status: errorOf(status)[3] } }),
  reply: ({ text, reasoning, toolCalls = [], refusal, finish, usage }, { model, index }) => ({
    candidates: [
      {
        index: 0,
        content: {
          role: "model",
          parts: [
            ...when(reasoning, { text: reasoning, thought: true }),
            ...when(text ?? refusal, { text: text ?? refusal }),
            ...toolCalls.map((call, n) => ({
              functionCall: { name: call.name, args: call.arguments ?? {} },
              thoughtSignature: n === 0 ? `signature-${index}` : undefined,
            })),
          ],
        },
        finishReason:
          { stop: "STOP", length: "MAX_TOKENS", content_filter: "SAFETY" }[finish] ??
          finish ??
          (refusal ? "SAFETY" : "STOP"),
      },
    ],
    modelVersion: model,
    usageMetadata: usage && {
      promptTokenCount: usage.input,
      cachedContentTokenCount: usage.cached,
      candidatesTokenCount: usage.output,
      totalTokenCount: usage.input + usage.output,
    },
  }),
};

export const PROTOCOLS = { chat, responses, anthropic, google };
