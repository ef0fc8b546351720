/** The daemon's health, and whether the page is in touch with it. */

/** @import { Fact } from "./dom.js" */
/** @import { Status } from "./types.js" */
import { byId, setText, showFacts } from "./dom.js";
import * as format from "./format.js";

const RATE_READINGS = 10;
const WORRYING_LAG_S = 2;

/** @type {Status[]} */
let readings = [];

/** @param {Status} status */
function eventsPerSecond(status) {
  const comparable = readings.filter(
    (each) => each.stream === status.stream && each.uptime_s < status.uptime_s,
  );
  readings = [...comparable, status].slice(-RATE_READINGS);
  return (status.seq - readings[0].seq) / (status.uptime_s - readings[0].uptime_s) || 0;
}

/** @type {(status: Status) => boolean} */
const lags = ({ lag_s, speed }) => lag_s > WORRYING_LAG_S * Math.max(speed, 1);

/** @param {Status} status */
function troubles(status) {
  const failure = status.cluster ? "Nothing can be stored" : "The disk cannot be written";
  return [
    status.storage !== "ok" && `${failure}: ${status.storage_error}.`,
    lags(status) && `The daemon is ${format.duration(status.lag_s)} behind its clock.`,
    ...status.sources.map(
      ({ name, last_error }) => last_error && `Source ${name} failed: ${last_error}.`,
    ),
  ].filter(Boolean);
}

/** @param {Status} status */
function facts(status) {
  const rate = eventsPerSecond(status);
  /** @type {Fact[]} */
  const all = [
    ["Objects", format.count(status.objects)],
    ["Observers", format.count(status.observers)],
    ["Pairs in view", format.count(status.visible_pairs)],
    ["Events", `${rate < 10 ? rate.toFixed(1) : format.count(rate)}/s`],
    ["Lag", `${Math.max(status.lag_s, 0).toFixed(2)} s`, lags(status)],
    ["Storage", status.storage, status.storage !== "ok"],
  ];
  for (const { name, objects, last_error, warning } of status.sources) {
    all.push([
      `Source ${name}`,
      last_error ? "failing" : (warning ?? format.count(objects)),
      !!(last_error ?? warning),
    ]);
  }
  if (status.ingest_failures)
    all.push(["Refused on ingest", format.count(status.ingest_failures), true]);
  if (status.eop?.expired) all.push(["Earth orientation", "expired", true]);
  if (status.leap_seconds.expired) all.push(["Leap seconds", "expired", true]);
  all.push(["Up", format.duration(status.uptime_s)], ["Version", status.version]);
  return all;
}

/** @type {(live: boolean, trouble: string) => void} */
function showLink(live, trouble) {
  document.body.classList.toggle("lost", !live);
  setText(byId("link"), live ? "Live" : "Reconnecting");
  setText(byId("trouble"), trouble);
  byId("trouble").hidden = !trouble;
}

/** @param {Status} status */
export function showHealth(status) {
  showLink(true, troubles(status).join(" "));
  showFacts(byId("health"), facts(status));
  setText(
    byId("pace"),
    status.simulated ? `simulated, ${status.speed ? `${status.speed}×` : "held"}` : "",
  );
  byId("no-observers").hidden = status.observers > 0;
  byId("no-objects").hidden = status.objects > 0;
  byId("welcome").hidden = status.observers > 0 && status.objects > 0;
}

/** @param {string} cause */
export function showLost(cause) {
  showLink(
    false,
    `Out of touch: ${cause}. This is the last that was known; the page keeps trying.`,
  );
}
