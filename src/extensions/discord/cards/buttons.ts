import {
  ButtonStyle,
  ComponentType,
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIComponentInMessageActionRow,
} from "discord.js";
import { card, cardText, type Card, type ChatContext } from "../../../index.js";
import { repeatId } from "../click-id.js";
import { MAX, takesAddress } from "./limits.js";
import { clip, inGroups } from "./literal.js";

/** One row of a message's components. */
export type Row = APIActionRowComponent<APIComponentInMessageActionRow>;

export const row = (components: Row["components"]): Row => ({ type: ComponentType.ActionRow, components });

export function button(label: string, id: string, style = ButtonStyle.Secondary): APIButtonComponent {
  return {
    type: ComponentType.Button,
    style,
    label: clip(label, MAX.label),
    custom_id: id,
  } as APIButtonComponent;
}

export const buttonRows = (buttons: readonly APIButtonComponent[]): Row[] =>
  inGroups(buttons, MAX.buttonsInRow).map(row);

const fits = (action: Card["actions"][number]): boolean =>
  action.type === "link" ? takesAddress(action.url, MAX.linkUrl) : action.id !== undefined;

/** The rows of each message that a card's buttons need. */
export function rowsOf({ actions }: Card): Row[][] {
  return inGroups(actions.filter(fits), MAX.rows * MAX.buttonsInRow).map((group) => {
    const seen = new Set<string>();
    const buttons = group.map((action, position): APIButtonComponent => {
      if (action.type === "link") {
        const label = clip(action.label, MAX.label);
        return { type: ComponentType.Button, style: ButtonStyle.Link, label, url: action.url };
      }
      const id = seen.has(action.id!) ? repeatId(action.id!, position) : action.id!;
      seen.add(id);
      return button(action.label, id);
    });
    return buttonRows(buttons);
  });
}

/** What the buttons cannot show, not yet escaped: the actions that cannot be one, and the labels that were cut. */
export function leftOver(
  { actions }: Card,
  catalogue: ChatContext["catalogue"],
): { text: string; url?: string }[] {
  return actions.flatMap((action) => {
    if (fits(action)) return action.label.length > MAX.label ? [{ text: action.label }] : [];
    if (action.type === "link") return [{ text: `${action.label}:`, url: action.url }];
    return [{ text: cardText(card({ actions: [action] }), { catalogue }) }];
  });
}
