/* The command line, taken apart, and what one run of a command keeps. */
#ifndef CTL_OPTIONS_H
#define CTL_OPTIONS_H

#include <horizon/client.h>

#include "clients/cli/rows.h"

/* Symbol, name, what its value is called (NULL if it takes none), and help. */
#define CTL_OPTION_MAP(X)                                                                          \
    X(OBJECTS, "objects", "FILE", "search this file, or GROUP=FILE, with no daemon")               \
    X(OBSERVERS, "observers", "FILE", "from the observers of this file")                           \
    X(OBJECT, "object", "OBJECT", "only this object")                                              \
    X(OBSERVER, "observer", "ID", "only this observer")                                            \
    X(START, "start", "TIME", "the start of the window (default: now)")                            \
    X(END, "end", "TIME", "its end; a relative time counts from the start (default: +1d)")         \
    X(SUMMARY, "summary", NULL, "one row an observer: its passes and their total length")          \
    X(MIN_PEAK, "min-peak", "DEG", "only passes that climb this high")                             \
    X(MIN_DURATION, "min-duration", "SECONDS", "only passes that last this long")                  \
    X(RADII, "radii", "A,B,C", "another body for a search of files, in metres")                    \
    X(THREADS, "threads", "N", "threads for a search of files (default: one a processor)")         \
    X(EOP, "eop", "FILE", "Earth orientation for a search of files: IERS or CelesTrak")            \
    X(LEAP_SECONDS, "leap-seconds", "FILE", "a leap-seconds.list for it (default: built in)")      \
    X(TIME, "time", "TIME", "at this time (default: now)")                                         \
    X(TTL, "ttl", "SECONDS", "how long the report holds (default: the daemon's setting)")          \
    X(ID, "id", "ID", "the vehicle, for a stream that does not name it")                           \
    X(REPLAY, "replay", NULL, "send a log as if it were happening now")                            \
    X(SPEED, "speed", "X", "replay X times as fast; 0 does not wait at all (default: 1)")          \
    X(PRINT, "print", NULL, "print the reports instead of sending them; needs no daemon")          \
    X(STRICT, "strict", NULL, "fail at an unusable record, or a failing --exec")                   \
    X(REPLACE_NEWER, "replace-newer", NULL, "replace elements even by older ones")                 \
    X(MIN_ELEVATION, "min-elevation", "DEG", "see nothing lower than this (default: no limit)")    \
    X(MASK, "mask", "FILE", "see nothing under this skyline")                                      \
    X(MAX_RANGE, "max-range", "METRES", "see nothing further than this")                           \
    X(SURFACE, "surface", "METRES", "the height of the local sea or ground (default: 0)")          \
    X(REFRACTION, "refraction", "KIND", "optical, radio or none (default: none)")                  \
    X(SUNLIT, "sunlit", NULL, "see only what the Sun shines on")                                   \
    X(MAX_SUN_ELEVATION, "max-sun-elevation", "DEG", "see only while the Sun is this low")         \
    X(ON, "on", "OBJECT", "ride on this object, in place of a position")                           \
    X(MIN_GRAZING_HEIGHT, "min-grazing-height", "METRES", "keep the line of sight this high")      \
    X(GROUP, "group", "GROUP", "a group of objects")                                               \
    X(NAME, "name", "NAME", "the object's name")                                                   \
    X(POINTS, "points", "FILE", "the places that an extended object covers")                       \
    X(EVENTS, "events", "URL", "the events socket (default: ask the daemon)")                      \
    X(COUNT, "count", "N", "stop after this many events, or rows of a track")                      \
    X(AFTER, "after", "SEQ", "begin after this event, or 'now', and not with the state")           \
    X(STREAM, "stream", "STREAM", "the stream that SEQ belongs to (default: the daemon's)")        \
    X(EXEC, "exec", "COMMAND", "run this shell command for each row, and print none")              \
    X(INTERVAL, "interval", "SECONDS", "between rows, on the daemon's clock (default: 1)")         \
    X(ONCE, "once", NULL, "stop when the pass ends")                                               \
    X(DOWNLINK, "downlink", "FREQUENCY", "what the object sends on, such as 437.8M")               \
    X(UPLINK, "uplink", "FREQUENCY", "what the object listens on")                                 \
    X(RADIO, "radio", "HOST[:PORT]", "tune the radio of this rigctld")                             \
    X(ROTATOR, "rotator", "HOST[:PORT]", "turn the rotator of this rotctld")                       \
    X(AZIMUTH_RANGE, "azimuth-range", "MIN,MAX", "narrow the rotator's own limits")                \
    X(ELEVATION_RANGE, "elevation-range", "MIN,MAX", "likewise, in elevation")                     \
    X(DEAD_BAND, "dead-band", "DEG", "move only for more than this (default: 1)")                  \
    X(FORMAT, "format", "FORMAT", "table (default), csv, json (lines) or, for passes, ics")        \
    X(REQUEST, "request", "URL", "the daemon (default: $HORIZON_REQUEST, or else your own)")       \
    X(TLS_CERT, "tls-cert", "FILE",                                                                \
      "your certificate for tls+tcp:// (default: $HORIZON_TLS_CERT)")                              \
    X(TLS_KEY, "tls-key", "FILE", "its key (default: $HORIZON_TLS_KEY)")                           \
    X(TLS_CA, "tls-ca", "FILE", "who signed the daemon's (default: $HORIZON_TLS_CA)")              \
    X(HELP, "help", NULL, "show help")                                                             \
    X(VERSION, "version", NULL, "show the version")

typedef enum ctl_option {
#define X(symbol, name, value, help) CTL_OPT_##symbol,
    CTL_OPTION_MAP(X)
#undef X
    CTL_OPTIONS,
} ctl_option;

/* A set of options is a sum of these. */
#define CTL_WITH(symbol) (UINT64_C(1) << CTL_OPT_##symbol)

typedef struct ctl_option_info {
    const char *name, *value, *help;
} ctl_option_info;

extern const ctl_option_info ctl_options[CTL_OPTIONS];

typedef struct ctl_run {
    GPtrArray *operands;            /* of strings; the command's own words are soon removed */
    GPtrArray *values[CTL_OPTIONS]; /* of strings, one for each time the option was given */
    ctl_format format;
    bool misused; /* the failure lies in the command line */
    bool told_of_late_shards;
    hz_client *client; /* NULL until the daemon is needed */
} ctl_run;

/* Fails as wrong usage. */
#define ctl_misuse(run, error, ...)                                                                \
    ((run)->misused = true, hz_fail(error, HZ_BAD_REQUEST, __VA_ARGS__))

/* Clear `run` afterwards, even if this fails. */
hz_status ctl_run_parse(ctl_run *run, char **arguments, hz_error *error);
void ctl_run_clear(ctl_run *run);

/* The last value given, "" for a flag that was given, or NULL. */
const char *ctl_value(const ctl_run *run, ctl_option option);

/* NULL past the last. */
const char *ctl_operand(const ctl_run *run, size_t index);

/* These leave their result alone if there is no text. `what` names it in the message. */
hz_status ctl_parse_number(ctl_run *run, const char *what, const char *text, double *number,
                           hz_error *error);
hz_status ctl_option_number(ctl_run *run, ctl_option option, double min, double max, double *number,
                            hz_error *error);
hz_status ctl_check_id(ctl_run *run, const char *what, const char *text, hz_error *error);
hz_status ctl_option_count(ctl_run *run, ctl_option option, uint64_t max, uint64_t *count,
                           hz_error *error);

/* Checks --group for a command that takes at most one. */
hz_status ctl_check_group(ctl_run *run, hz_error *error);

/* Reads the operands LAT LON [HEIGHT] or LOCATOR [HEIGHT], from `first` on. */
hz_status ctl_parse_place(ctl_run *run, size_t first, hz_geodetic *place, hz_error *error);

/* One line on standard error, after the program's name. */
void ctl_say(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
