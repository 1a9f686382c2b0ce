export { loadCommands, type LoadedCommands, type LoadOptions } from "./commands.js";
export { LoadError, type LoadFailure } from "./load-error.js";
export { loadMiddlewares } from "./middlewares.js";
export { watchCommands, type WatchedCommands, type WatchOptions } from "./watch.js";
