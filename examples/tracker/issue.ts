import { arg, CommandError, defineCommand } from "pipecmd";
import { find } from "./find.js";
import { withData, type BaseContext, type TrackerContext } from "./store.js";

const list = defineCommand<TrackerContext>()({
  name: "list",
  description: "Lists issues.",
  run: ({ db, out }) => out.table(db.data.issues),
});

const triage = defineCommand<TrackerContext>()({
  name: "triage",
  description: "Decides what becomes of an issue.",
  args: { number: arg.integer({ min: 1 }) },
  flags: {
    decision: arg
      .enum(["accept", "duplicate", "close"])
      .required()
      .prompt({ kind: "select", message: "What should happen?" }),
    labels: arg.list(arg.enum(["bug", "docs", "feature"])).describe("For an accepted issue."),
    of: arg.integer({ min: 1 }).describe("The issue that a duplicate repeats."),
    reason: arg.string().describe("Why it is closed."),
  },
  interactive({ decision }) {
    if (decision === "accept") return { labels: { kind: "multiselect", message: "Labels" } };
    if (decision === "duplicate") return { of: { kind: "input", message: "Duplicate of which issue?" } };
    if (decision === "close") return { reason: { kind: "input", message: "Why?" } };
  },
  async run({ db, out }, { number, decision, labels = [], of, reason }) {
    const issue = find(db.data.issues, number, "issue");
    if (decision === "duplicate") {
      if (of === undefined || of === number) {
        throw new CommandError("A duplicate needs its original.", {
          suggest: "Give another issue's number as --of.",
          exitCode: 2,
        });
      }
      issue.note = `See #${find(db.data.issues, of, "issue").number}`;
    } else issue.note = reason;
    issue.status = ({ accept: "accepted", duplicate: "duplicate", close: "closed" } as const)[decision];
    issue.labels = [...new Set([...issue.labels, ...labels])];
    await db.write();
    return out.jsonMode ? issue : `Marked #${number} as ${issue.status}.`;
  },
});

export const issue = defineCommand<BaseContext>()({
  name: "issue",
  description: "Works with issues.",
  use: withData,
  subcommands: { list, triage },
});
