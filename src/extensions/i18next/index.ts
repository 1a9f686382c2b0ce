export { I18n, type I18nOptions } from "./I18n.js";
export type { I18nContext } from "./wordings.js";
