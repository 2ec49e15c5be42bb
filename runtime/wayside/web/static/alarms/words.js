// An alarm's priority and state, in words and shapes. Colour only repeats them.

const SHAPES = { high: "▲", medium: "◆", low: "▽" };

export function priorityText({ priority }) {
  return `${SHAPES[priority]} ${priority.toUpperCase()}`;
}

export function stateText({ active, acknowledged, shelved }) {
  return [active ? "● Active" : "○ Cleared", acknowledged ? "acknowledged" : "UNACKNOWLEDGED", shelved && "SHELVED"]
    .filter(Boolean).join(", ");
}

export function isWaiting({ acknowledged, shelved }) {
  return !acknowledged && !shelved;
}
