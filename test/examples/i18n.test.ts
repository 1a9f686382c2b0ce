import { defaultMessages } from "pipecmd";
import { de } from "../../examples/i18n/locales/de.js";
import { runTs } from "../support/process.js";

test("the bot answers, refuses and helps in the language that the user chose", async () => {
  const input = "!apples 1500\n!language de\n!apples 1500\n!hello $t(switched) <b>\n!aples\n!help apples\n";
  expect(await runTs("examples/i18n/main.ts", [], { input })).toEqual({
    status: 0,
    stdout: [
      "You have 1,500 apples.",
      "Ich spreche jetzt Deutsch mit dir.",
      "Du hast 1.500 Äpfel.",
      "Hallo, $t(switched) <b>!",
      "Den Befehl „aples“ gibt es nicht. Meintest du !apples?",
      "Aufruf: !apples <count:integer>",
      "Zählt Äpfel.",
      "Argumente:",
      "  <count:integer>  Wie viele es sind.\n",
    ].join("\n"),
    stderr: "",
  });
});

test("each German sentence is for a code that exists, and names the values that the English one does", () => {
  const names = (sentence) => [...sentence.matchAll(/\{(\w+)/g)].map(([, name]) => name).sort();
  const plain = Object.entries(de.pipecmd).filter(([code]) => !/^description\.|_(one|other)$/.test(code));
  expect(plain.map(([code, sentence]) => [code, names(sentence)])).toEqual(
    plain.map(([code]) => [code, names(defaultMessages[code])]),
  );
});
