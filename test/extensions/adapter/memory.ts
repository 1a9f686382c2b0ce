// A platform in memory, and an adapter for it on the kit. `<…>` pings, `*…*` is bold, and a message has 1,000 units.
import { setImmediate as nextTurn } from "node:timers/promises";
import { cardText, readClick } from "pipecmd";
import { connectChat, splitEscaped } from "pipecmd/adapter";

export const escape = (text) => text.replace(/[<*&]/g, (mark) => `&${mark.charCodeAt(0)};`);
const read = (text) =>
  text.replace(/\*(.*?)\*/g, "$1").replace(/&(\d+);/g, (_, code) => String.fromCharCode(+code));

export const allFeatures = {
  buttons: true,
  edits: true,
  privateRefusals: true,
  redeliveries: true,
  closeTimeout: true,
  shares: true,
};

/** `flaws` may replace parts of the platform, the options, an event and the connection. */
export function memoryDriver(features = allFeatures, flaws: any = {}) {
  return { features, markup: "<all> *bold* &42;", start: () => startSession(features, flaws) };
}

export function startSession(features = allFeatures, flaws: any = {}) {
  const seen = [];
  let [events, acknowledged] = [0, 0];
  let chat, latest;

  async function record(type, id, { text, buttons = [] }, hidden = false) {
    await nextTurn();
    if (text.length > 1000) throw new Error("too long");
    id ??= `m${seen.length}`;
    seen.push({ type, id, text: read(text), buttons, pings: text.includes("<"), private: hidden });
    return id;
  }
  const text = (whole) => splitEscaped(whole, { maxLength: 1000, escape }).map((part) => ({ text: part }));
  const sound = {
    text,
    post: (to, body, { kind }) =>
      record("post", undefined, body, features.privateRefusals && kind === "refusal"),
    ...(features.buttons && {
      maxButtonId: 64,
      card(card) {
        const bodies = text(cardText({ ...card, actions: [] }));
        return bodies.with(-1, { ...bodies.at(-1), buttons: card.actions } as any);
      },
    }),
    ...(features.edits && {
      progressInterval: 0,
      edit: (id, body) => record("edit", id, body),
      removeButtons: (id, answer) => record("edit", id, { text: escape(`answered: ${answer}`) }),
    }),
  };

  function receive(user, fields, more) {
    const origin = { platform: "memory", user: { id: user, name: user }, channel: { id: "room" }, ...fields };
    const event = { to: { channel: "room" }, ...more };
    flaws.event?.(origin, event);
    return chat.receive(origin, event);
  }

  return {
    channelId: "room",
    connect(pipeline, options) {
      chat = connectChat({ ...sound, ...flaws.platform?.(sound) }, pipeline, {
        ...options,
        ...flaws.options,
      });
      const connection = {
        send: (channel, content) => chat.send({ channel }, content),
        drain: chat.drain,
        close: chat.close,
      };
      return { ...connection, ...flaws.connection?.(chat) };
    },
    say(input, user = "ada") {
      const id = ++events;
      latest = () => void receive(user, { input }, { id });
      if (user !== "bot" || flaws.hearsItself) latest();
    },
    redeliver: () => latest(),
    press(clicked, id, user = "ada") {
      if (!flaws.acknowledgesLate) acknowledged++;
      const run = receive(user, { prefix: "!", ...readClick(id) }, { clicked });
      if (flaws.acknowledgesLate) void run.then(() => acknowledged++);
    },
    acknowledged: () => acknowledged,
    seen: () => seen,
    stop: () => flaws.stop?.(),
  };
}
