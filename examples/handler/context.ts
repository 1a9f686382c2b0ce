/** The custom context: what each command is told about its caller. */
export interface Player {
  coins: number;
  reply(text: string): void;
}
