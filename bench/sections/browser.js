// Loads the built root entry, unbundled, in Chromium, under a policy that forbids eval.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { pathOf, verdict } from "../measure.js";

const onPath = (name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name));
const executablePath =
  process.env.CHROMIUM ?? ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);

function serve({ url }, response) {
  const file =
    url === "/bot.js"
      ? pathOf("load/browser-bot.js")
      : /^\/dist(\/\w[\w-]*)+\.js$/.test(url) && pathOf(`..${url}`);
  response.setHeader("content-security-policy", "default-src 'self'");
  response.setHeader("content-type", `text/${file ? "javascript" : "html"}; charset=utf-8`);
  response.end(file ? readFileSync(file) : '<script type="module" src="/bot.js"></script>');
}

if (!executablePath)
  console.log(
    `\nIn a browser: ${verdict(false)}, as none was found. Install Chromium, or set CHROMIUM to its path.`,
  );
else {
  const server = createServer(serve).listen(0, "127.0.0.1");
  await once(server, "listening");
  const args = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  const browser = await chromium.launch({ executablePath, args });
  try {
    const page = await browser.newPage();
    page.on("pageerror", console.error);
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    assert.deepEqual((await page.textContent("output")).split("\n"), [
      "5",
      "Slow down: try again in 1m.",
      "👨‍👩‍👧",
      "That took too long and was stopped.",
      'There is no command "hlep". Did you mean !help?',
    ]);
    console.log(`\nThe root entry runs a bot in Chromium ${browser.version()}, with eval forbidden: met.`);
  } finally {
    await browser.close();
    server.close();
  }
}
