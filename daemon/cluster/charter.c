#include "daemon/cluster/charter.h"

#include <inttypes.h>

#include "daemon/clock.h"

enum {
    FORMAT = 1,
    DEFAULT_SHARDS = 32,
};

hzd_charter hzd_charter_draw_up(const hzd_config *config)
{
    hzd_clock clock = hzd_clock_start(config->start_s, config->speed);
    return (hzd_charter){
        .shards = config->cluster.shards > 0 ? (unsigned)config->cluster.shards : DEFAULT_SHARDS,
        .radii_m = config->world.body.radii_m,
        .simulated = clock.simulated,
        .start_s = clock.origin_s,
        .speed = clock.speed,
    };
}

hz_status hzd_charter_check(const hzd_charter *charter, const hzd_config *config, hz_error *error)
{
    hzd_charter own = hzd_charter_draw_up(config);
    hz_vec3 radii_m = charter->radii_m;
    if (own.radii_m.x != radii_m.x || own.radii_m.y != radii_m.y || own.radii_m.z != radii_m.z)
        return hz_fail(error, HZ_BAD_REQUEST, "it has [body] radii_m = %s, %s, %s",
                       hz_number_format(radii_m.x).text, hz_number_format(radii_m.y).text,
                       hz_number_format(radii_m.z).text);
    if (config->cluster.shards > 0 && own.shards != charter->shards)
        return hz_fail(error, HZ_BAD_REQUEST, "it has [cluster] shards = %u", charter->shards);
    if (own.simulated && !charter->simulated)
        return hz_fail(error, HZ_BAD_REQUEST,
                       "it runs on the real clock; leave out --start and --speed");
    if (charter->simulated && (!own.simulated || own.speed != charter->speed))
        return hz_fail(error, HZ_BAD_REQUEST, "it runs on a simulated clock; give --speed %s",
                       hz_number_format(charter->speed).text);
    return HZ_OK;
}

void hzd_charter_write(hz_writer *writer, const hzd_charter *charter)
{
    hz_write_count(writer, "format", FORMAT);
    hz_write_text(writer, "stream", charter->stream);
    hz_write_count(writer, "shards", charter->shards);
    hz_write_number(writer, "x_m", charter->radii_m.x);
    hz_write_number(writer, "y_m", charter->radii_m.y);
    hz_write_number(writer, "z_m", charter->radii_m.z);
    if (charter->simulated) {
        hz_write_number(writer, "start", charter->start_s);
        hz_write_number(writer, "speed", charter->speed);
    }
}

hz_status hzd_charter_check_format(uint64_t format, hz_error *error)
{
    if (format <= FORMAT)
        return HZ_OK;
    return hz_fail(error, HZ_BAD_REQUEST, "its format, %" PRIu64 ", needs a newer horizond",
                   format);
}

hz_status hzd_charter_read(const hz_value *map, hzd_charter *charter, hz_error *error)
{
    uint64_t format, shards;
    HZ_TRY(hzd_read_count(map, "format", &format, error));
    HZ_TRY(hzd_charter_check_format(format, error));
    HZ_TRY(hz_field_count(map, "shards", HZ_REQUIRED, 1, HZD_SHARDS_MAX, &shards, error));
    *charter = (hzd_charter){
        .shards = (unsigned)shards, .simulated = hz_field(map, "start") != NULL, .speed = 1};
    HZ_TRY(hzd_read_id(map, "stream", charter->stream, error));
    HZ_TRY(hzd_read_number(map, "x_m", &charter->radii_m.x, error));
    HZ_TRY(hzd_read_number(map, "y_m", &charter->radii_m.y, error));
    HZ_TRY(hzd_read_number(map, "z_m", &charter->radii_m.z, error));
    HZ_TRY(hz_field_time(map, "start", HZ_OPTIONAL, &charter->start_s, error));
    return hz_field_number(map, "speed", HZ_OPTIONAL, 0, G_MAXDOUBLE, &charter->speed, error);
}
