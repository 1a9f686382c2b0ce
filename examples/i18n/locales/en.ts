// pipecmd's own sentences are English already, so only the bot's are here.
export const en = {
  translation: {
    hello: "Hello, {{name}}!",
    apples_one: "You have one apple.",
    apples_other: "You have {{count, number}} apples.",
    switched: "I speak English with you now.",
  },
};
