const TRANSPORT = /^(max_(connections|retries)|adaptive_connections|.*timeout|extra_headers|batch|cache(_prompt)?)$/;

/** Whether a setting in Inspect's generation config only affects how a call travels. */
export const isTransport = (name: string): boolean => TRANSPORT.test(name);
