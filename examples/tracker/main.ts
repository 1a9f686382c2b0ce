import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { Low } from "lowdb";
import { JSONFile } from "lowdb/node";
import { sampleData, type Data } from "./data.js";
import { createTracker } from "./tracker.js";

const file = process.env.TRACKER_DATA || fileURLToPath(new URL("../../.tmp/tracker.json", import.meta.url));
mkdirSync(dirname(file), { recursive: true });

const db = new Low<Data>(new JSONFile(file), sampleData());
await db.read();
await createTracker(db).run();
