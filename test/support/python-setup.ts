export { installPython as setup } from "./python-env.mjs";
