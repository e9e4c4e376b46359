import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { folder } from "./folders.js";

// A container is a folder, and its commands run on this machine in a session of their own, so that, as with Docker,
// killing the CLI does not end them. A file named after a fault turns that fault on.
const SCRIPT = `#!/usr/bin/env bash
home=$(dirname "$0")
log() { printf '%s\\n' "$1" >> "$home/calls"; }
refuse() { echo "$1" >&2; exit 1; }
log "$(printf '%s\\x1f' "$@" | tr '\\n' ' ')"
[ -e "$home/no-daemon" ] && refuse "Cannot connect to the Docker daemon"
case $1 in
  build) [ ! -e "$home/bad-build" ] || refuse "no such instruction";;
  image) refuse "No such image";;
  run) log "+"; sleep 0.1; log "-"; mkdir "$home/$5" || refuse "The name is already in use";;
  rm) rm -r "$home/$4" 2> /dev/null || refuse "No such container: $4";;
  inspect) [ -d "$home/$4" ] && echo true || echo false;;
  compose)
    [ "$2" = version ] && exit
    cat > "$home/override.json"; echo "$SAMPLE_METADATA_FLAG" > "$home/flag"
    case $8 in up) mkdir "$home/$3";; ps) echo "$3";; down) rm -rf "$home/$3";; esac;;
  exec)
    shift; variables=()
    while [[ $1 = --* ]]; do [[ $1 = --env=* ]] && variables+=("\${1#--env=}"); shift; done
    cd "$home/$1" 2> /dev/null || refuse "No such container: $1"
    shift; { setsid env -i PATH="$PATH" HOME="$PWD" "\${variables[@]}" "$@" < <(exec cat 3>&-) 2>&3; } 3>&2 2> /dev/null; exit;;
esac
`;

/** Puts a recording stand-in for the docker CLI first on the PATH, until the test ends. */
export function standInDocker() {
  const home = folder({ docker: SCRIPT, calls: "" });
  chmodSync(join(home, "docker"), 0o755);
  vi.stubEnv("PATH", `${home}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const read = (name) => readFileSync(join(home, name), "utf8").trim();
  const lines = () => read("calls").split("\n");
  return {
    home,
    read,
    /** The calls whose first word is `verb`, each as one line. */
    calls: (verb) =>
      lines().flatMap((line) => (line.startsWith(`${verb}\x1f`) ? line.replaceAll("\x1f", " ").trim() : [])),
    mostStartingAtOnce() {
      let now = 0;
      return Math.max(...lines().map((line) => (now += { "+": 1, "-": -1 }[line] ?? 0)));
    },
    has: (container) => existsSync(join(home, container)),
    fail: (fault) => writeFileSync(join(home, fault), ""),
  };
}
