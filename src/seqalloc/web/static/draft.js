// The server's view of the draft, with the look-ups that every panel needs.

import { el } from "./dom.js";

const GROUP_COLOURS = 6;

export class Draft {
  constructor(view, mock) {
    Object.assign(this, view);
    this.mock = mock;
    this.keepers = new Map(view.keepers);
    this.byName = new Map(view.items.map((item) => [item.name, item]));
    const groupNames = new Map(view.group_names);
    for (const item of view.items) item.group_name = groupNames.get(item.group);
    this.turn = view.taken.length + 1;
    this.isOver = this.turn > view.order.length;
    this.isMyTurn = this.agentAt(this.turn) === view.agent;
    const played = view.taken.map((_, index) => index + 1);
    const chosen = played.filter((turn) => !this.keepers.has(turn));
    const isOwn = (turn) => turn > mock.real_picks && this.agentAt(turn) === view.agent;
    this.lastChosen = chosen.at(-1) ?? 0;
    // The turn that an undo takes back: in a mock draft, one's own last.
    this.undoTurn = mock ? chosen.findLast(isOwn) : this.lastChosen;
  }

  roundAt(turn) {
    return Math.ceil(turn / new Set(this.order).size);
  }

  agentAt(turn) {
    return this.order[turn - 1];
  }

  /** The turns to come at which someone has a choice. */
  get openTurns() {
    const turns = this.order.map((_, index) => index + 1);
    return turns.filter((turn) => turn >= this.turn && !this.keepers.has(turn));
  }

  team(agent) {
    return /^\d+$/.test(agent) ? `Team ${agent}` : agent;
  }

  /** Who picks at a turn, as the subject of a sentence. */
  pickerAt(turn) {
    return this.agentAt(turn) === this.agent ? "You" : this.team(this.agentAt(turn));
  }

  describe(turn) {
    const item = this.taken[turn - 1];
    return `Pick ${turn}: ${this.pickerAt(turn)} ${item === null ? "passed" : `took ${item}`}.`;
  }

  /** The class, with its dot, that colours a group. */
  colour(group) {
    return group ? `.group-${this.groups.indexOf(group) % GROUP_COLOURS}` : "";
  }

  /** An item's positions, in the colour of its first. */
  badge({ group, eligible }) {
    const groups = [group, ...eligible].filter(Boolean);
    return groups.length > 0 && el(`span.badge${this.colour(groups[0])}`, groups.join("/"));
  }
}
