import { REDACTED } from "./errors.js";
import { isRecord, type JsonObject, type JsonValue } from "./json.js";

const SECRET_FIELD =
  /(api|access|secret|private|subscription)[_-]?key$|(api|access|auth|bearer|session|refresh|hf|_ad)[_-]?token$|client[_-]?secret$|^authorization$/i;
/** Among a model's connection settings these words mean a credential. In a task's arguments they need not. */
const SECRET_SETTING = /key$|token$|auth|secret|password|credential|cookie|signature/i;
const SETTINGS = /^(model_)?args$|headers$|^(extra|default)_query$/i;

export const isSecretField = (name: string): boolean => SECRET_FIELD.test(name);

function redactUrl(url: string): string {
  return url
    .replace(/(?<=:\/\/)[^/?#]*@/, `${REDACTED}@`)
    .replace(/([?&][^=&#?]*(?:key|token|secret|sig|code)[^=&#?]*=)[^&#]*/gi, `$1${REDACTED}`);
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

/** For a model's settings that are stored to be used again, where a mark in a key's place would be sent as the key. */
export function withoutKeyFields<T>(value: T): T {
  if (Array.isArray(value)) return value.map(withoutKeyFields) as T;
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const kept = Object.entries(value).filter(([name, each]) => isRecord(each) || !isSecretField(name));
  return Object.fromEntries(kept.map(([name, each]) => [name, withoutKeyFields(each)])) as T;
}

/** A server's error has to be able to name a value of these that it rejects. */
const PUBLIC_HEADER = /beta|version|^(accept|content-|user-agent)/i;
const SHORTEST_KEY = 12;

/** The values of headers that may be keys. A gateway can take its key under any name. */
export function keysInHeaders(headers: object): string[] {
  return Object.entries(headers).flatMap(([name, value]) =>
    /auth|key|token|secret|cookie/i.test(name) || (`${value}`.length >= SHORTEST_KEY && !PUBLIC_HEADER.test(name))
      ? `${value}`
      : [],
  );
}
