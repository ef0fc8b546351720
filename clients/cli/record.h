/* Printing the daemon's maps as rows. A column takes the field of its own name. */
#ifndef CTL_RECORD_H
#define CTL_RECORD_H

#include "clients/cli/rows.h"
#include "lib/formats/value.h"

/* clang-format off */
#define CTL_LOOK_COLUMNS                                                                           \
    {"azimuth_deg", CTL_AZIMUTH, 0}, {"elevation_deg", CTL_ANGLE, 0},                              \
    {"range_m", CTL_MEASURE, 11}, {"range_rate_m_s", CTL_MEASURE, 0}
/* clang-format on */

/* A new string for a cell of CTL_LIST, or NULL if there is nothing to list. */
char *ctl_record_list_text(const hz_value *list, ctl_format format);

/* As ctl_rows_add(). */
bool ctl_record_add(ctl_rows *rows, const hz_value *map);

/* As ctl_rows_print_one(), on standard output. */
hz_status ctl_record_print(ctl_format format, const ctl_column *columns, const hz_value *map,
                           hz_error *error);

/* Prints every result in a reply, those that this version does not know included. */
hz_status ctl_record_print_all(ctl_format format, const hz_value *reply, hz_error *error);

#endif
