import type { JsonObject } from "./json.js";

/**
 * Watches which arguments a user's function takes up, so that a misspelt one is not ignored. One that is named in
 * `source` counts too, since a closure may read it later.
 */
export function watchArguments(args: JsonObject, source: string): { watched: JsonObject; unused(): string[] } {
  const read = new Set<string | symbol>();
  const words = new Set(source.split(/[^\p{L}\p{N}_$]+/u));
  return {
    watched: new Proxy(args, { get: (target, name) => read.add(name) && Reflect.get(target, name) }),
    unused: () => Object.keys(args).filter((name) => !read.has(name) && !words.has(name)),
  };
}
