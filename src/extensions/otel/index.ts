export { Tracing, type TracingOptions } from "./Tracing.js";
