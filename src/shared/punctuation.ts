/** Whether what follows a prefix is punctuation or a figure, as in "..." or "$5", and so no attempt at a command. */
export function isPunctuation(name: string): boolean {
  return !/^\p{N}{0,64}\p{L}/u.test(name);
}
