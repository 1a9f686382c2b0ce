export interface PullRequest {
  number: number;
  title: string;
  body: string;
  state: "open" | "merged" | "closed";
  author: string;
  draft: boolean;
}

export interface Issue {
  number: number;
  title: string;
  status: "new" | "accepted" | "duplicate" | "closed";
  labels: string[];
  note?: string;
}

export interface Data {
  /** The account that last logged in. */
  login?: string;
  pulls: PullRequest[];
  issues: Issue[];
}

/** The content of a new data file. */
export function sampleData(): Data {
  const pull = { body: "", author: "demo", draft: false };
  return {
    pulls: [
      { ...pull, number: 1, title: "Add a dark theme", state: "merged" },
      { ...pull, number: 2, title: "日本語の翻訳を追加", state: "open", body: "Covers the settings page." },
      { ...pull, number: 3, title: "🚀 Start twice as fast", state: "open", author: "release-bot" },
      { ...pull, number: 4, title: "Drop the old importer", state: "closed" },
    ],
    issues: [
      { number: 1, title: "Crash on an empty file", status: "new", labels: [] },
      { number: 2, title: "Empty files crash the app", status: "new", labels: [] },
    ],
  };
}
