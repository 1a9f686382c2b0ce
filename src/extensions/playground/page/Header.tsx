import type { VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Connection } from "./connection.js";
import { Icon } from "./Icon.js";
import { stored } from "./storage.js";

const STATUS = { loading: "Connecting…", connected: "Connected", disconnected: "Reconnecting…" };

export function Header({ status }: Pick<Connection, "status">): VNode {
  const [theme, setTheme] = useState(() => stored("localStorage", "theme"));
  useLayoutEffect(() => {
    if (theme) document.documentElement.dataset.theme = theme;
  }, [theme]);
  function toggle(): void {
    const isDark = theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    setTheme(stored("localStorage", "theme", isDark ? "light" : "dark"));
  }
  return (
    <header class="top">
      <Icon name="logo" />
      <h1>
        pipecmd <span>playground</span>
      </h1>
      <span class={`status ${status}`} role="status">
        {STATUS[status]}
      </span>
      <button class="quiet" aria-label="Switch between light and dark" title="Light or dark" onClick={toggle}>
        <Icon name="theme" />
      </button>
    </header>
  );
}
