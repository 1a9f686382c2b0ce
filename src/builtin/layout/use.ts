import { Chain } from "../../core/chain.js";
import type { StageFunction } from "../../core/contracts.js";
import { isCustom, isNamed } from "./kinds.js";

/**
 * A command's `use` with `stage` put right inside its last wrap that may make the run wait, as a transaction does.
 * Without such a wrap, `use` is given back as it is.
 */
export function insertAfterWaiting(use: Chain, stage: StageFunction): Chain {
  const { links } = use;
  const last = links.findLastIndex(
    (link) =>
      link.role === "wrap" &&
      (isCustom(link.stage as StageFunction) || isNamed(link.stage as StageFunction, "Serialize")),
  );
  if (last < 0) return use;
  return links.reduce((chain, link, index) => {
    const longer = chain.add(link.role, link.stage);
    return index === last ? longer.pipe(stage) : longer;
  }, new Chain());
}
