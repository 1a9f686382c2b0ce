// The pipeline, with the run of the picked message drawn into it.
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Message, Setup, Trace } from "../../protocol.js";
import { call } from "../connection.js";
import { Icon } from "../Icon.js";
import { formatTime, stateOf } from "./format.js";
import { FieldList, Stages } from "./Stages.js";

interface Props {
  setup: Setup;
  run: number | undefined;
  /** The line or click that started the run, unless it has left the history. */
  message: Message | undefined;
  online: boolean;
}

const REFRESH_INTERVAL = 500;
/** The lines of a stack that come after its frames, where they would be out of view. */
const DETAILS = /^(?:Caused by|Fields): .*/gm;

/** The trace that was loaded last, which stays in view until the next has come. */
function useTrace({ run, message, online }: Props): { message: Message; trace: Trace | null } | undefined {
  const [loaded, setLoaded] = useState<{ message: Message; trace: Trace | null }>();
  useEffect(() => {
    if (!message || !online) return;
    let isCurrent = true;
    let timer: number | undefined;
    async function load(): Promise<void> {
      const trace = await call("trace", { run: message!.id }).catch(() => undefined);
      if (!isCurrent) return;
      if (trace !== undefined) setLoaded({ message: message!, trace });
      if (trace === undefined || trace?.outcome === "running") timer = setTimeout(load, REFRESH_INTERVAL);
    }
    void load();
    return () => ((isCurrent = false), clearTimeout(timer));
  }, [run, message, online]);
  return message && (online || loaded?.message.id === run) ? loaded : undefined;
}

function verdictOf({ outcome, stop }: Trace, { state, refused }: Message): string {
  if (refused) return `Refused as an answer: ${refused}`;
  if (state === "asked") return `${stop?.stage} asked a question, whose answer starts a new run`;
  if (state === "answered") return "Taken as the answer for the run that was waiting";
  if (stop?.error) return `Failed in ${stop.stage}: ${stop.error.message}`;
  if (stop) return `Stopped at ${stop.stage}: ${String(stop.reason?.code)}`;
  if (outcome === "success") return "Ran to the end";
  return state === "waiting" ? "Waiting for an answer" : "Running";
}

function hintFor({ run, message, online }: Props): string {
  if (run === undefined) return "Send or pick a message to see its run here.";
  if (!message) return "That run has left the history.";
  return online ? "Loading the run…" : "That run cannot be loaded while the page is disconnected.";
}

export function Run(props: Props): VNode {
  const { message, trace } = useTrace(props) ?? {};
  const stages = trace?.stages ?? props.setup.stages;
  const state = message?.state === "running" ? trace?.outcome : message && stateOf(message);
  return (
    <div class={trace ? "run" : "run idle"} key={message?.id}>
      {trace && message && state ? (
        <div class={`verdict ${state}`}>
          <h2>
            <Icon name={state} />
            <span>{verdictOf(trace, message)}</span>
            <span class="time">{formatTime(trace.duration)}</span>
          </h2>
          <p class="text">
            {message.kind === "click" ? `Pressed “${message.text}”` : <code>{message.text}</code>}
          </p>
          {trace.silence && <p>No reply. {trace.silence}</p>}
          {trace.truncated && (
            <p>This run had more stages than are kept. The later ones are shown as not run.</p>
          )}
          {trace.stop?.error?.stack.match(DETAILS)?.map((line) => (
            <code>{line}</code>
          ))}
          {trace.stop?.error && (
            <pre class="stack" tabIndex={0}>
              {trace.stop.error.stack}
            </pre>
          )}
        </div>
      ) : (
        <p class="verdict muted">{hintFor(props)}</p>
      )}
      {trace && (
        <details class="start">
          <summary class="row">
            <span class="name">Context at the start</span>
            <span class="changes">{Object.keys(trace.context).join(" ")}</span>
            <Icon name="open" />
          </summary>
          <div class="fields">
            <FieldList fields={trace.context} />
          </div>
        </details>
      )}
      {stages.length ? <Stages stages={stages} /> : <p class="muted">There are no stages to show.</p>}
    </div>
  );
}
