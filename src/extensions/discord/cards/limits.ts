/** What one message may hold, by Discord's reference for messages, embeds and components. */
export const MAX = {
  content: 2000,
  title: 256,
  description: 4096,
  fields: 25,
  fieldName: 256,
  fieldValue: 1024,
  footer: 2048,
  embed: 6000,
  imageUrl: 2048,
  rows: 5,
  buttonsInRow: 5,
  label: 80,
  linkUrl: 512,
  options: 25,
  optionLabel: 100,
  modalLabel: 45,
  files: 10,
  /** In bytes, in a server without boosts. */
  upload: 10 * 1024 * 1024,
} as const;

/** Discord refuses a whole message for a picture or link whose address is too long, or whose host has no dot. */
export function takesAddress(url: string, maxLength: number): boolean {
  return url.length <= maxLength && URL.canParse(url) && /\../.test(new URL(url).hostname);
}
