/** The handler's own sentences, in English. */
export const messages = {
  handlerNotABooleanOrNull: '{name} must be yes, no or null, not "{value}".',
};
