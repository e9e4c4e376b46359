import { hash, randomFillSync } from "node:crypto";
import { canonicalJson } from "./json.js";

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data, "hex");
}

/** 32 hex digits that identify a JSON value, whatever the order of its keys. */
export function keyOf(value: unknown): string {
  return sha256(canonicalJson(value)).slice(0, 32);
}

const ALPHABET = "23456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

/** 128 bits in the 22-character spelling of Python's `shortuuid`, which Inspect and Scout use for ids. */
function shortUuid(hex: string): string {
  let rest = BigInt(`0x${hex}`);
  let text = "";
  for (let place = 0; place < 22; place++, rest /= 57n) text = ALPHABET[Number(rest % 57n)] + text;
  return text;
}

const pool = Buffer.alloc(4096);
let taken = pool.length;

/** Every event and message gets one, so the random bytes are fetched in bulk. */
export function randomId(): string {
  let id = "";
  while (id.length < 22) {
    if (taken === pool.length) {
      randomFillSync(pool);
      taken = 0;
    }
    id += ALPHABET[(pool[taken++] ?? 0) & 63] ?? "";
  }
  return id;
}

/** The id that Inspect and Scout derive for a record that has none. */
export function derivedId(base: string, detail: string): string {
  return shortUuid(hash("md5", `${base}_${detail}`, "hex"));
}
