import { withoutCredentials } from "../../core/credentials.js";
import { REDACTED } from "../../core/errors.js";
import { mapText, type Path } from "../spec/live.js";

export const VARIABLE = /\$\{([A-Za-z_]\w*)\}/g;

const KNOWN_KEY =
  /^(sk-|xai-|gsk_|hf_|gh[pousr]_|github_pat_|glpat-|xox[a-z]-|AKIA|ASIA|AIza|eyJ)[\w.-]{16,}$|PRIVATE KEY-----/;
const SECRET_VARIABLE =
  /(key|token|(^|_)(keys|pat|pass|pwd|auth|dsn))(_|\d*$)|secret|passw|passphrase|credential|authoriz|cookie|webhook/i;
const URL_LOGIN = /(?<!ssh)(:\/\/)([^/?#\s]+)(?=@)/g;
const URL_PARAMETER = /([?&][\w-]{0,40}(?:key|token|secret|sig|signature|code|password|auth)=)([^&#\s]+)/gi;
/** A shorter secret, such as "none", would also be found in text that has nothing to do with it. */
const MIN_TRACED_LENGTH = 8;

/** Whether a text holds nothing but variables, after a scheme such as "Bearer". */
function isReference(text: string): boolean {
  return text === "" || (text.includes("${") && /^([A-Za-z]{1,8} )?:?$/.test(text.replace(VARIABLE, "")));
}

function isCredential(text: string, path: Path): boolean {
  const name = String(path.findLast((key) => typeof key === "string"));
  const inSettings = inHeaders(path) || /(^|\.)(model_args|extra_args\.model)\./.test(path.join("."));
  if (KNOWN_KEY.test(text) || /^(password|secret)$/i.test(name)) return true;
  if (path.at(-2) === "env") return name !== "PWD" && SECRET_VARIABLE.test(name);
  return withoutCredentials({ [name]: "" }, inSettings)[name] !== "";
}

const inHeaders = (path: Path): boolean => /headers$/i.test(String(path.at(-2)));

/**
 * A copy with each literal key, header, credential in `env` and login in a URL replaced, wherever else it has been
 * copied to as well.
 */
export function withoutSecrets<T>(value: T): T {
  const found = new Set<string>();
  const hide = (secret: string): string => {
    if (isReference(secret)) return secret;
    for (const part of [secret, secret.replace(/^\w+[ :]/, "")]) if (part.length >= MIN_TRACED_LENGTH) found.add(part);
    return REDACTED;
  };
  const hidden = mapText(value, (text, path) => {
    if (isCredential(text, path)) return hide(text);
    if (inHeaders(path)) return isReference(text) ? text : REDACTED;
    if (!text.includes("://")) return text;
    const hideSecond = (_: string, before: string, secret: string): string => before + hide(secret);
    return text.replace(URL_LOGIN, hideSecond).replace(URL_PARAMETER, hideSecond);
  });
  const secrets = [...found].sort((a, b) => b.length - a.length);
  return mapText(hidden, (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text));
}
