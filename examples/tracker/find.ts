import { CommandError } from "pipecmd";

/** The item with this number, or else an error that ends the program with the exit code 4. */
export function find<Item extends { number: number }>(items: Item[], number: number, group: string): Item {
  const item = items.find((each) => each.number === number);
  if (item) return item;
  throw new CommandError(`There is no ${group} #${number}.`, {
    code: "notFound",
    suggest: `Run "tracker ${group} list" to see the numbers.`,
    exitCode: 4,
  });
}
