import { arg, CommandError, createPipeline, defineCommand, provide } from "pipecmd";
import { openData, type BaseContext } from "./store.js";

const accounts = new Map([
  ["demo-token", { login: "demo", scopes: ["read", "write"] }],
  ["guest-token", { login: "guest", scopes: ["read"] }],
]);

function loadAccount({ args }: { args: { token: string } }) {
  const account = accounts.get(args.token);
  if (account) return provide({ account });
  throw new CommandError("That token is not known.", { code: "badToken", suggest: "Try demo-token." });
}

export const auth = defineCommand<BaseContext>()({
  name: "auth",
  description: "Logs in, and checks a token.",
  flags: {
    token: arg.string().required().env("TRACKER_TOKEN").prompt({ kind: "password", message: "Token" }),
  },
  use: createPipeline<BaseContext & { args: { token: string } }>().pipe(loadAccount).wrap(openData),
  subcommands: {
    login: {
      description: "Makes the token's account the author of new pull requests.",
      async run({ account, db, out }) {
        await db.update((data) => (data.login = account.login));
        return out.jsonMode ? account : `Logged in as ${account.login}.`;
      },
    },
    status: {
      description: "Shows whose token it is.",
      run({ account, db, out }) {
        out.table([{ ...account, active: account.login === db.data.login }]);
      },
    },
  },
});
