import { unescape as percentDecode } from "node:querystring";

/** A base URL, with the parts that may be credentials set aside. */
export interface BaseUrl {
  endpoint: string;
  /** Empty, or from the "?" on. */
  query: string;
  headers: Record<string, string>;
  secrets: string[];
}

/** Undefined unless the text is an HTTP URL. `version` is added to a path that does not end in one. */
export function parseBaseUrl(text: string, version?: string): BaseUrl | undefined {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) return undefined;
  const url = new URL(text);
  const path = url.pathname.replace(/\/+$/, "");
  const suffix = version && !/\/v\d+(alpha|beta)?\d*$/.test(path) ? `/${version}` : "";
  const login = [url.username, url.password].map((part) => percentDecode(part));
  const basic = login.some(Boolean) ? Buffer.from(login.join(":")).toString("base64") : undefined;
  return {
    endpoint: url.origin + path + suffix,
    query: url.search,
    headers: basic ? { authorization: `Basic ${basic}` } : {},
    secrets: [...login, url.password, basic ?? "", ...url.searchParams.values()],
  };
}
