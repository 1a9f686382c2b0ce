import type { Parameter, UsageError } from "../../index.js";

const SECRET_NAME = /(?:token|secret|password|passphrase|api[-_]?key)$/i;

/** Whether its value must never be shown. */
export function isSecret({ prompt, label, env = "" }: Parameter): boolean {
  return prompt?.kind === "password" || SECRET_NAME.test(label) || SECRET_NAME.test(env);
}

function hide(text: string, secret: string): string {
  const hidden = text.replaceAll(secret, "…");
  // A long message has been shortened, perhaps in the middle of the secret.
  const start = secret.length > 8 ? hidden.indexOf(secret.slice(0, 8)) : -1;
  return start < 0 ? hidden : `${hidden.slice(0, start)}…`;
}

/** An error about a secret value, without that value: a parser's own message may quote it too. */
export function withoutSecrets(error: UsageError, secrets: Iterable<string>): UsageError {
  const params: Record<string, string | number> = { ...error.params, value: "…" };
  if (params.reason) params.reason = [...secrets].filter(Boolean).reduce(hide, String(params.reason));
  return { ...error, params };
}
