import { keyOf } from "../../core/hash.js";
import { type ModelContext, withScope } from "../../models/scope.js";
import { infoOf, type Scorer, type ScorerInfo } from "../scorer.js";
import { codeKey, modelKey, type Written } from "./keys.js";

export interface KeyedScorer {
  /** Its name in the log. */
  key: string;
  fingerprint: string;
  info: ScorerInfo;
  score: Scorer;
}

export async function keyedScorers(written: readonly Written<Scorer>[], models: ModelContext): Promise<KeyedScorer[]> {
  const keyed: KeyedScorer[] = [];
  for (const each of written) {
    const info = infoOf(each.value);
    const judges = withScope(models, () => info.models?.())?.map(modelKey);
    const roles = Object.entries(models.roles ?? {}).map(([role, model]) => [role, modelKey(model)]);
    const code = await codeKey(each);
    // As in Inspect, a second "match" is "match1".
    let key = info.name;
    for (let repeat = 1; keyed.some((other) => other.key === key); repeat++) key = `${info.name}${repeat}`;
    keyed.push({ key, info, score: each.value, fingerprint: keyOf([key, code, judges ?? Object.fromEntries(roles)]) });
  }
  return keyed;
}
