// Loaded before a program, this lets it reach no host by name. The benchmark's model is at an IP address.
require("node:dns").lookup = (name, ...rest) => process.nextTick(rest.at(-1), new Error(`${name} is not looked up.`));
