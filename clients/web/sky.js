/** What the chosen observer sees: the daemon's answer, kept current by the events since. */

/** @import { Sighting, SkyEvent } from "./types.js" */
import { ask } from "./api.js";
import { choice } from "./choice.js";
import { chosenObserver } from "./registry.js";

/** @typedef {Sighting & {time: number, before?: Sighting & {time: number}}} Sight */

/** @type {Map<string, Sight>} */
export const inView = new Map();

/** @type {Map<string, SkyEvent>} each object's last event that a coming answer may lack */
const recent = new Map();
let answeredSeq = Infinity;
/** @type {string | undefined} */
let observer;

/** @param {SkyEvent} event */
function apply(event) {
  if (event.seq <= answeredSeq) return;
  if (event.kind === "set") inView.delete(event.object);
  else if (event.range_m !== undefined) inView.set(event.object, /** @type {Sight} */ (event));
}

/** @param {SkyEvent} event */
export function noteInSky(event) {
  if (event.observer !== observer) return;
  recent.set(event.object, event);
  apply(event);
}

export async function pollSky() {
  if (observer !== chosenObserver()?.id) {
    observer = chosenObserver()?.id;
    answeredSeq = Infinity;
    inView.clear();
  }
  if (observer === undefined) return;
  recent.clear();
  /** @type {{time: number, seq?: number, visible: (Sighting | {range_m: undefined})[]}} */
  const { time, seq, visible } = await ask("visible", { observer });
  if (observer !== choice.observer) return;

  const earlier = new Map(inView);
  inView.clear();
  for (const sighting of visible) {
    if (sighting.range_m === undefined) continue; // its set is on the way
    const before = earlier.get(sighting.object);
    if (before) delete before.before;
    inView.set(sighting.object, { ...sighting, time, before });
  }
  answeredSeq = seq ?? Infinity;
  recent.forEach(apply);
}

/** @param {number} count */
export function highest(count) {
  return [...inView.values()].sort((a, b) => b.elevation_deg - a.elevation_deg).slice(0, count);
}
