import { createTracker } from "./tracker.js";

await createTracker(process.env.TRACKER_DATA || ".tmp/tracker.json").run();
