/** The daemon's replies, as far as the page reads them. docs/protocol.md has the rest. */

/**
 * @typedef {object} Status
 * @property {string} version
 * @property {string} stream
 * @property {number} seq
 * @property {number} trimmed_seq
 * @property {string} storage
 * @property {string} [storage_error]
 * @property {number} time
 * @property {number} lag_s
 * @property {boolean} simulated
 * @property {number} speed
 * @property {number} uptime_s
 * @property {number} observers
 * @property {number} objects
 * @property {number} visible_pairs
 * @property {number} ingest_failures
 * @property {{in_touch: boolean}} [cluster]
 * @property {{expired: boolean}} [eop]
 * @property {{expired?: boolean}} leap_seconds
 * @property {{name: string, objects: number, last_error?: string, warning?: string}[]} sources
 */

/**
 * @typedef {object} Observer
 * @property {string} id
 * @property {number} [lat_deg]
 * @property {number} [lon_deg]
 * @property {number} [height_m]
 * @property {string} [on]
 * @property {string[]} [groups]
 * @property {number} [min_elevation_deg]
 * @property {[number, number][]} [mask]
 * @property {number} [max_range_m]
 * @property {number} [min_grazing_height_m]
 * @property {string} [refraction]
 * @property {boolean} [sunlit]
 * @property {number} [max_sun_elevation_deg]
 */

/** @typedef {{id: string, name?: string, kind: string, state: string, stale: boolean}} Entry */
/** @typedef {{lat_deg: number, lon_deg: number, height_m: number}} Place */
/** @typedef {{azimuth_deg: number, elevation_deg: number, range_m: number}} Look */
/** @typedef {Look & {object: string, name?: string}} Sighting */
/** @typedef {Place & Look & {time: number, visible: boolean}} TrackPoint */

/**
 * @typedef {Partial<Look> & {seq: number, time: number, kind: "rise" | "set", cause: string,
 *   observer: string, object: string, name?: string}} SkyEvent
 */

/**
 * @typedef {{object: string, name?: string, rise?: number, set?: number, rise_azimuth_deg?: number,
 *   max_elevation_deg: number}} Pass
 */

export {};
