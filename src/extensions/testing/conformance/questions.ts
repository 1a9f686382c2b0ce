import type { Button, Rule, Scene } from "./scene.js";

async function askToWipe(scene: Scene): Promise<Button> {
  await scene.say("!wipe", "surex");
  return scene.button("yes");
}

async function expectWiped(scene: Scene, when: string): Promise<void> {
  await scene.sees("wipedx");
  await scene.settle();
  scene.expectRuns("wipe", 1, when);
}

function losesButtons(scene: Scene, { messageId }: Button, what: string): Promise<unknown> {
  const isBare = (): boolean => {
    const latest = scene.session.seen().findLast(({ id }) => id === messageId);
    return latest?.type === "delete" || !latest?.buttons?.length;
  };
  return scene.until(isBare, `${what} kept its buttons`);
}

/** Of questions and progress. */
export const questionRules: readonly Rule[] = [
  {
    name: "a typed yes confirms, a typed no does not, and the question stays text",
    async run(scene: Scene): Promise<void> {
      scene.expectLiteral(await scene.say("!wipe", "surex"), "a question");
      await scene.say("no", "Cancelled");
      scene.expectRuns("wipe", 0, "After a no");
      await scene.say("!wipe", "surex");
      await scene.session.say("yes", "ada");
      await expectWiped(scene, "After a yes");
    },
  },
  {
    name: "somebody else's line does not answer",
    needs: ["severalUsers"],
    async run(scene: Scene): Promise<void> {
      await scene.say("!wipe", "surex");
      await scene.session.say("yes", "bob");
      await scene.settle();
      scene.expectRuns("wipe", 0, "After somebody else's yes");
      await scene.say("yes", "wipedx");
    },
  },
  {
    name: "a line that was written before its question does not answer",
    needs: ["typedCalls", "severalUsers"],
    async run(scene: Scene): Promise<void> {
      scene.lateLine = "yes";
      await scene.session.say("yes", "ada");
      await scene.until(() => scene.runs.includes("late"), "A line started no run");
      await scene.say("!wipe", "surex");
      scene.release("late");
      await scene.settle();
      scene.expectRuns("wipe", 0, "After a yes from before the question");
      await scene.say("yes", "wipedx");
    },
  },
  {
    name: "a button confirms, and the question then has none",
    needs: ["buttons"],
    async run(scene: Scene): Promise<void> {
      const yes = await askToWipe(scene);
      await scene.press(yes);
      await expectWiped(scene, "After a click");
      if (scene.has("edits")) await losesButtons(scene, yes, "An answered question");
    },
  },
  {
    name: "a question that times out loses its buttons",
    needs: ["buttons", "edits"],
    async run(scene: Scene): Promise<void> {
      await scene.say("!hurry", "quickx");
      await losesButtons(scene, await scene.button("yes"), "A question that timed out");
    },
  },
  {
    name: "a question that a new command ends loses its buttons",
    needs: ["buttons", "edits"],
    async run(scene: Scene): Promise<void> {
      const yes = await askToWipe(scene);
      await scene.say("!pick", "whichx");
      await losesButtons(scene, yes, "An abandoned confirmation");
      const blue = await scene.button("blue");
      await scene.say("!add 2 3", "sum5x");
      await losesButtons(scene, blue, "An abandoned ctx.ask");
      const again = await askToWipe(scene);
      await scene.say("!add 2 3", "sum5x");
      await losesButtons(scene, again, "A confirmation that no question replaced");
    },
  },
  {
    name: "somebody else's click does not answer",
    needs: ["buttons", "severalUsers"],
    async run(scene: Scene): Promise<void> {
      const yes = await askToWipe(scene);
      await scene.press(yes, "bob");
      await scene.sees("for someone else");
      await scene.settle();
      scene.expectRuns("wipe", 0, "After somebody else's click");
      const latest = scene.session.seen().findLast(({ id }) => id === yes.messageId);
      scene.expect(latest?.buttons?.length, "Somebody else's click took the buttons off");
      await scene.press(yes);
      await scene.sees("wipedx");
    },
  },
  {
    name: "a double click runs once",
    needs: ["buttons"],
    async run(scene: Scene): Promise<void> {
      await scene.press(await askToWipe(scene), "ada", 2);
      await expectWiped(scene, "After a double click");
    },
  },
  {
    name: "a question is answered after a restart with the same store",
    async run(scene: Scene): Promise<void> {
      await scene.say("!wipe", "surex");
      const yes =
        scene.has("buttons") && scene.has("lastingMessages") ? await scene.button("yes") : undefined;
      await scene.restart({ keepStore: true });
      await (yes ? scene.press(yes) : scene.session.say("yes", "ada"));
      await expectWiped(scene, "After a restart");
    },
  },
  {
    name: "an expired button gets a response",
    needs: ["buttons", "lastingMessages"],
    async run(scene: Scene): Promise<void> {
      const yes = await askToWipe(scene);
      await scene.restart({ keepStore: false });
      await scene.press(yes);
      await scene.sees("expired");
      scene.expectRuns("wipe", 0, "After an expired click");
    },
  },
  {
    name: "a missing argument is asked for",
    async run(scene: Scene): Promise<void> {
      await scene.say("!greet", "whomx");
      await scene.say("Grace Hopper", "hello Grace Hopper");
    },
  },
  {
    name: "ctx.ask takes a typed answer, after a wrong one too",
    async run(scene: Scene): Promise<void> {
      await scene.say("!age", "oldx");
      await scene.say("many", "must be");
      await scene.say("36", "age36x");
    },
  },
  {
    name: "ctx.ask takes a click",
    needs: ["buttons"],
    async run(scene: Scene): Promise<void> {
      await scene.say("!pick", "whichx");
      await scene.press(await scene.button("blue"));
      await scene.sees("pickedbluex");
    },
  },
  {
    name: "progress does not flood, and none comes after the last reply",
    async run(scene: Scene): Promise<void> {
      const edits = scene.has("edits");
      await scene.session.say("!work", "ada");
      if (edits) scene.expectLiteral(await scene.sees("stepx early"), "progress");
      scene.release("early");
      if (edits) scene.expectLiteral(await scene.sees("stepx later"), "an edit");
      scene.release("later");
      await scene.sees("workedx");
      await scene.settle();
      const steps = scene.showing("stepx");
      const messages = new Set(steps.map(({ id }) => id)).size;
      scene.expect(messages <= (edits ? 1 : 3), `Progress took ${messages} messages`);
      scene.expect(steps.length <= 10, `Progress took ${steps.length} requests`);
      const seen = scene.session.seen();
      const later = seen.slice(seen.findIndex(({ text }) => text.includes("workedx")) + 1);
      const late = later.some(({ type, text }) => type !== "delete" && text.includes("stepx"));
      scene.expect(!late, "Progress came after the last reply");
    },
  },
];
