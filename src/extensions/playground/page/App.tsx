import type { VNode } from "preact";
import { useConnection } from "./connection.js";
import { Header } from "./Header.js";
import { Icon } from "./Icon.js";
import { Workspace } from "./Workspace.js";

export function App(): VNode {
  const { status, problem, session, setup, messages } = useConnection();
  return (
    <>
      <Header status={status} />
      {problem && (
        <p class="banner" role="alert">
          <strong>Disconnected.</strong> {problem}
        </p>
      )}
      {!problem &&
        setup?.loadProblems.map((text) => (
          <p key={text} class="banner text" role="alert">
            <strong>Not reloaded, so any earlier version still answers.</strong> {text}
          </p>
        ))}
      {setup ? (
        <Workspace session={session} setup={setup} messages={messages} online={status === "connected"} />
      ) : (
        <main class="empty">
          <Icon name="running" />
          <p>{problem ? "Trying again…" : "Loading your pipeline…"}</p>
        </main>
      )}
    </>
  );
}
