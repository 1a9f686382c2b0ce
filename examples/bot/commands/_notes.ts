// In a file of its own, so that the notes outlive a reload of note.ts.
export const notes: string[] = [];
