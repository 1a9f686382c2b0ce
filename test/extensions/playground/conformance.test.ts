import { startPlayground } from "pipecmd/playground";
import { adapterChecks } from "pipecmd/testing";
import { connect } from "./client.js";

const features = {
  buttons: true,
  edits: true,
  privateRefusals: false,
  redeliveries: false,
  queue: false,
  unprompted: false,
  gracefulClose: false,
  echoes: false,
  lastingMessages: false,
};

/** What the page shows of a message. A question that has ended shows no buttons. */
function read({ text, card, ending }) {
  if (!card) return { text };
  const { title, fields, table, footer, actions } = card;
  const cells = [fields.map(({ name, value }) => [name, value]), table?.columns, table?.rows];
  const buttons = actions.map(({ label, pressable }, index) => ({
    label,
    id: pressable ? String(index) : undefined,
  }));
  return { text: [title, card.text, cells, footer].flat(3).join("\n"), buttons: ending ? [] : buttons };
}

function start(): any {
  const seen = [];
  let [starts, acknowledged] = [0, 0];
  let page;
  return {
    channelId: "general",
    async connect(pipeline, { commands, onError }) {
      const playground = await startPlayground(pipeline, { commands, onError, port: 0 });
      const server = ++starts;
      page = await connect(playground.url, (message) => {
        if (message.kind === "line" || message.kind === "click") return;
        const id = `${server}/${message.id}`;
        seen.push({ type: seen.some((each) => each.id === id) ? "edit" : "post", id, ...read(message) });
      });
      return playground;
    },
    say: (text, user) => page.call("send", { text, user, channel: "general" }),
    async press(id, action, user) {
      await page.call("click", { user, message: Number(id.split("/")[1]), action: Number(action) });
      acknowledged++;
    },
    acknowledged: () => acknowledged,
    seen: () => seen,
    stop: () => undefined,
  };
}

for (const { name, skip, run } of adapterChecks({ features, markup: "@everyone <b>bold</b>", start }))
  if (!skip) test(name, run, 60_000);
