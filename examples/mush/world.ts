// The game: who is here, and what they can type.
import {
  arg,
  ArgParser,
  Checks,
  CommandError,
  createPipeline,
  createRegistry,
  Executor,
  helpCommand,
  PatternResolver,
  Replier,
  type ChatContext,
} from "pipecmd";

export interface Player {
  name: string;
  flags: Set<string>;
  send(text: string): void;
  disconnect(): void;
}

export interface MushContext extends ChatContext {
  player: Player;
  /** By lower-case name. */
  players: Map<string, Player>;
}

const player = arg.custom((name, ctx: MushContext) => {
  const found = ctx.players.get(name.toLowerCase());
  if (!found) throw new Error("nobody of that name is here.");
  return found;
});

const hasFlag = (flag: string) => (ctx: MushContext) =>
  ctx.player.flags.has(flag) || { pass: false, message: `You need the ${flag} flag.` };

function tellOthers({ players, player }: MushContext, text: string): void {
  for (const other of players.values()) if (other !== player) other.send(text);
}

const commands = createRegistry<MushContext>().withTypes({ player });

commands.add(
  {
    name: "say",
    description: "Speaks to everyone.",
    pattern: "say *",
    args: "<text>",
    run(ctx, { text }) {
      tellOthers(ctx, `${ctx.player.name} says, "${text}"`);
      return `You say, "${text}"`;
    },
  },
  {
    name: "page",
    description: "Speaks to one player.",
    pattern: "page *=*",
    args: "<who:player> <text>",
    run(ctx, { who, text }) {
      who.send(`${ctx.player.name} pages: ${text}`);
      return `You paged ${who.name}.`;
    },
  },
  {
    name: "boot",
    description: "Disconnects a player. Wizards only.",
    pattern: "@boot *",
    args: "<who:player>",
    checks: [hasFlag("wizard")],
    run(ctx, { who }) {
      if (who === ctx.player) throw new CommandError("You cannot boot yourself.");
      who.send("You have been booted.");
      who.disconnect();
      return `You booted ${who.name}.`;
    },
  },
  {
    name: "who",
    description: "Lists the players.",
    run: (ctx) => [...ctx.players.values()].map(({ name }) => name).join(", "),
  },
  helpCommand(commands),
);

export const game = createPipeline<MushContext>()
  .wrap(Replier({ commandNotFound: true, messages: { commandNotFound: 'Huh? (Type "help" for help.)' } }))
  .pipe(PatternResolver(commands))
  .pipe(ArgParser())
  .pipe(Checks())
  .pipe(Executor());
