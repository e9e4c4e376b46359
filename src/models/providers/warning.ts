import type { SharedV3Warning } from "@ai-sdk/provider";

const RENAMED: Record<string, string> = {
  maxOutputTokens: "max_tokens",
  stopSequences: "stop_seqs",
  responseFormat: "response_schema",
};

/** An SDK warning, with the setting under the name that the user gave it. */
export function warningText(warning: SharedV3Warning): string {
  // The SDK can append a whole message part, which would make each warning long and different.
  if (warning.type === "other") return warning.message.replace(/:? ?\{.*/s, "");
  const { feature, details } = warning;
  const name = RENAMED[feature] ?? feature.replace(/(?<=[a-z])[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  if (!details) return `${name} is ${warning.type === "unsupported" ? "not" : "only partly"} supported.`;
  const text = details.replaceAll(feature, name).replace(/\.?$/, ".");
  return text.includes(name) ? text : `${name}: ${text}`;
}
