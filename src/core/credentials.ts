import { REDACTED } from "./errors.js";
import type { JsonObject, JsonValue } from "./json.js";

const SECRET_FIELD =
  /(api|access|secret|private|subscription)[_-]?key$|(api|access|auth|bearer|session|refresh|hf|_ad)[_-]?token$|client[_-]?secret$|^authorization$/i;
/** Among a model's connection settings these words mean a credential. In a task's arguments they need not. */
const SECRET_SETTING = /key$|token$|auth|secret|password|credential|cookie|signature/i;
const SETTINGS = /^(model_)?args$|headers$|^(extra|default)_query$/i;

export const isSecretField = (name: string): boolean => SECRET_FIELD.test(name);

function redactUrl(url: string): string {
  return url
    .replace(/(?<=:\/\/)[^/?#]*@/, `${REDACTED}@`)
    .replace(/([?&][^=&#]*(?:key|token|secret|sig|code)[^=&#]*=)[^&#]*/gi, `$1${REDACTED}`);
}

function redact(name: string, value: JsonValue, inSettings: boolean): JsonValue {
  if (typeof value === "string") {
    if (SECRET_FIELD.test(name) || (inSettings && SECRET_SETTING.test(name))) return REDACTED;
    return /(url|endpoint|proxy)$/i.test(name) ? redactUrl(value) : value;
  }
  if (Array.isArray(value)) return value.map((item) => redact(name, item, inSettings));
  if (typeof value !== "object" || value === null) return value;
  return withoutCredentials(value, inSettings || SETTINGS.test(name));
}

/** Older logs record keys as they were given, and a transcript's fields end up in results that get shared. */
export function withoutCredentials(record: JsonObject, inSettings = false): JsonObject {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, redact(name, value, inSettings)]));
}
