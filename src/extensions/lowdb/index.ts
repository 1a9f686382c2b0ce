export { LowDBExtension } from "./LowDBExtension.js";
export { LowDBSave } from "./LowDBSave.js";
export { LowDBTransaction, type LowDBTransactionOptions } from "./LowDBTransaction.js";
export { openJsonDatabase, type JsonDatabase } from "./open.js";
