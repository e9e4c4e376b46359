const LEAST_REDIS = 6.2;

const field = (info: string, name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, "m").exec(info)?.[1];

/** Why a server with this reply to INFO cannot hold a queue. It would refuse each command, and so be waited for in vain. */
export function unfitness(info: string): string | undefined {
  const version = /^\d+\.\d+/.exec(field(info, "redis_version") ?? "")?.[0];
  if (Number(version) < LEAST_REDIS) return `it has version ${version}, and ${LEAST_REDIS} is the least`;
  const mode = field(info, "(?:redis|server)_mode");
  if (mode === "cluster" || mode === "sentinel") return `it runs in ${mode} mode, and a queue needs a single server`;
  return field(info, "role") === "slave" ? "it is a replica, and a queue needs the primary" : undefined;
}

/** The server's policy, if that lets it drop keys when its memory is full. */
export function evictionPolicy(info: string): string | undefined {
  const policy = field(info, "maxmemory_policy");
  return policy === "noeviction" ? undefined : policy;
}
