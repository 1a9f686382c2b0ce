import { PassThrough, Writable } from "node:stream";
import { startRepl } from "pipecmd/repl";
import { adapterChecks } from "pipecmd/testing";

const features = {
  buttons: false,
  edits: false,
  privateRefusals: false,
  redeliveries: false,
  queue: false,
  unprompted: false,
  echoes: false,
  severalUsers: false,
};

function start(): any {
  const seen = [];
  let input;
  const output = new Writable({
    write(chunk, _, done) {
      seen.push({ type: "post", id: `m${seen.length}`, text: String(chunk) });
      done();
    },
  });
  return {
    channelId: "repl",
    connect: (pipeline, { onError }) =>
      startRepl(pipeline, { input: (input = new PassThrough()), output, onError }),
    say: (line) => input.write(`${line}\n`),
    seen: () => seen,
    stop: () => undefined,
  };
}

for (const { name, skip, run } of adapterChecks({ features, markup: "@everyone *bold*", start }))
  if (!skip) test(name, run, 60_000);
