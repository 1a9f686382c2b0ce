import { readClick } from "pipecmd";
import { adapterChecks, createTestChat } from "pipecmd/testing";

const features = {
  buttons: true,
  edits: false,
  privateRefusals: false,
  redeliveries: false,
  queue: false,
  unprompted: false,
  gracefulClose: false,
  echoes: false,
};

function start(): any {
  const seen = [];
  let acknowledged = 0;
  let chat;

  /** Replies are seen as they come. A card's buttons are known once its exchange is over, and it is the last reply. */
  function send(input, name, fields = {}) {
    const reply = (text) => void seen.push({ type: "post", id: `m${seen.length}`, text });
    void chat.send(input, { user: { id: name, name }, reply, ...fields }).then(({ cards, replies }) => {
      if (cards.length) seen.findLast(({ text }) => text === replies.at(-1)).buttons = cards.at(-1).actions;
    });
  }

  return {
    channelId: "test",
    connect: (pipeline) => ((chat = createTestChat(pipeline)), { close: async () => undefined }),
    say: send,
    // As click() does, which knows only the latest button with a label.
    press: (_, id, name) => (acknowledged++, send("", name, { prefix: "!", ...readClick(id) })),
    acknowledged: () => acknowledged,
    seen: () => seen,
    stop: () => undefined,
  };
}

for (const { name, skip, run } of adapterChecks({ features, markup: "@everyone *bold*", start }))
  if (!skip) test(name, run, 60_000);
