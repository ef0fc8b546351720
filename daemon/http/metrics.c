/* The metrics, in version 0.0.4 of Prometheus's text format. docs/http.md lists them. */
#include "daemon/http/internal.h"

#include <math.h>

#include "daemon/sources/sources.h"

/* A metric whose samples are being written. */
typedef struct family {
    GString *text;
    const char *name;
} family;

static family begin(GString *text, const char *name, const char *type, const char *help)
{
    g_string_append_printf(text, "# HELP horizon_%s %s\n# TYPE horizon_%s %s\n", name, help, name,
                           type);
    return (family){text, name};
}

static void append_escaped(GString *text, const char *label)
{
    for (const char *each = label; *each; each++) {
        if (*each == '\\' || *each == '"' || *each == '\n')
            g_string_append_c(text, '\\');
        g_string_append_c(text, *each == '\n' ? 'n' : *each);
    }
}

#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* `labels` is NULL, or names and values in turn. */
static void add(family metric, const char *const *labels, double value)
{
    g_string_append_printf(metric.text, "horizon_%s", metric.name);
    for (const char *const *label = labels; label && *label; label += 2) {
        g_string_append_printf(metric.text, "%c%s=\"", label == labels ? '{' : ',', label[0]);
        append_escaped(metric.text, label[1]);
        g_string_append(metric.text, label[2] ? "\"" : "\"}");
    }
    g_string_append_printf(metric.text, " %s\n", hz_number_format(value).text);
}

static void gauge(GString *text, const char *name, const char *help, double value)
{
    add(begin(text, name, "gauge", help), NULL, value);
}

static void counter(GString *text, const char *name, const char *help, uint64_t count)
{
    add(begin(text, name, "counter", help), NULL, (double)count);
}

static void write_scene(GString *text, const hzd_core *core)
{
    hz_engine_counts counts = hz_engine_count(core->engine);
    hzd_progress progress = core->backend->progress(core->backend);
    add(begin(text, "build_info", "gauge", "The daemon's version."),
        LABELS("version", hz_version()), 1);
    gauge(text, "uptime_seconds", "Real time since the start.",
          hzd_steady_s() - core->started_steady_s);
    gauge(text, "observers", "Observers registered.", (double)counts.observers);
    gauge(text, "objects", "Objects registered.", (double)counts.objects);
    gauge(text, "visible_pairs", "Pairs that are visible now.", (double)progress.visible_pairs);
    gauge(text, "lag_seconds", "How long the oldest work that is due has waited.",
          fmax(0, hzd_clock_now_s(&core->clock) - progress.due_s));
}

static void write_events(GString *text, const hzd_tally *tally)
{
    family events = begin(text, "events_total", "counter", "Events published.");
    for (unsigned cause = 0; cause < HZD_CAUSE_COUNT; cause++) {
        add(events, LABELS("kind", "rise", "cause", hz_cause_name(cause)),
            (double)tally->rises[cause]);
        add(events, LABELS("kind", "set", "cause", hz_cause_name(cause)),
            (double)tally->sets[cause]);
    }
}

static void write_lateness(GString *text, const hzd_tally *tally)
{
    begin(text, "event_lateness_seconds", "histogram",
          "From an event's time to its publication, for motion, expiry and decay.");
    double count = 0;
    for (size_t i = 0; i < HZD_LATENESS_BUCKETS; i++) {
        double bound_s = hzd_lateness_bounds_s[i];
        count += (double)tally->late[i];
        add((family){text, "event_lateness_seconds_bucket"},
            LABELS("le", isinf(bound_s) ? "+Inf" : hz_number_format(bound_s).text), count);
    }
    add((family){text, "event_lateness_seconds_sum"}, NULL, tally->lateness_sum_s);
    add((family){text, "event_lateness_seconds_count"}, NULL, count);
}

static void write_intake(GString *text, const hzd_counters *counters)
{
    counter(text, "ingest_reports_total", "Position reports taken.", counters->reports);
    counter(text, "ingest_outdated_reports_total", "Reports ignored for a later one.",
            counters->outdated_reports);
    counter(text, "ingest_failures_total", "Messages refused on the ingest socket.",
            counters->ingest_failures);
    counter(text, "rejected_records_total", "Bad records in files and sources.",
            counters->rejected_records);
    family rejected =
        begin(text, "rejected_requests_total", "counter", "Requests refused, by any transport.");
    for (unsigned status = HZ_OK + 1; status < HZD_STATUS_COUNT; status++)
        add(rejected, LABELS("code", hz_status_name(status)), (double)counters->outcomes[status]);
}

static void write_ages(GString *text, const hzd_ages *ages)
{
    gauge(text, "elements", "Objects that have elements.", (double)ages->count);
    gauge(text, "elements_stale", "Those whose elements are stale.", (double)ages->stale);
    if (ages->count == 0)
        return;
    gauge(text, "element_age_mean_seconds", "Mean time from the elements' epochs.",
          ages->sum_s / (double)ages->count);
    gauge(text, "element_age_max_seconds", "Longest time from the elements' epochs.", ages->max_s);
}

/* Each is a field of a source in `status`. */
static const struct source_metric {
    const char *name, *help, *field;
    bool is_flag; /* for whether the field is there */
} source_metrics[] = {
    {"source_objects", "Objects that the source holds.", "objects", false},
    {"source_failing", "Whether its latest attempt failed.", "last_error", true},
    {"source_last_success_timestamp_seconds", "When it was last read.", "last_success", false},
};

static void add_source(family metric, const struct source_metric *kind, const hz_value *source)
{
    msgpack_object_str given = hz_field(source, "name")->via.str;
    g_autofree char *name = g_strndup(given.ptr, given.size);
    double value = 0;
    if (kind->is_flag)
        value = hz_field(source, kind->field) != NULL;
    else
        hz_field_number(source, kind->field, HZ_OPTIONAL, 0, INFINITY, &value, NULL);
    add(metric, LABELS("source", name), value);
}

static void write_sources(GString *text, const hzd_sources *sources)
{
    g_autoptr(hz_writer) status = hz_writer_new();
    hz_write_map(status, NULL);
    hzd_sources_write(sources, status);
    hz_write_end(status);
    g_autoptr(hz_document) document = hzd_read_back(hz_writer_data(status), hz_writer_size(status));
    msgpack_object_array all = hz_field(hz_document_root(document), "sources")->via.array;
    for (size_t i = 0; i < G_N_ELEMENTS(source_metrics); i++) {
        family metric = begin(text, source_metrics[i].name, "gauge", source_metrics[i].help);
        for (size_t j = 0; j < all.size; j++)
            add_source(metric, &source_metrics[i], &all.ptr[j]);
    }
}

static void write_store(GString *text, const hzd_core *core)
{
    const hzd_journal *journal = core->journal;
    family failing = begin(text, "store_failing", "gauge", "Whether the latest write failed.");
    add(failing, LABELS("part", "journal"), core->journal_fault.status != HZ_OK);
    add(failing, LABELS("part", "registry"),
        core->registry_fault.status != HZ_OK || core->backend->outage.status != HZ_OK);
    gauge(text, "journal_seq", "The number of the last event.", (double)journal->seq);
    gauge(text, "journal_events", "Events that can be replayed.",
          (double)(journal->seq - journal->trimmed_seq));
    gauge(text, "journal_size_bytes", "The size of those events.", (double)journal->size_bytes);
}

static size_t count_held(const hz_value *cluster)
{
    msgpack_object_array nodes = hz_field(cluster, "nodes")->via.array;
    for (size_t i = 0; i < nodes.size; i++)
        if (msgpack_object_equal(*hz_field(&nodes.ptr[i], "name"), *hz_field(cluster, "node")))
            return hz_field(&nodes.ptr[i], "shards")->via.array.size;
    return 0;
}

static void write_cluster(GString *text, const hz_value *cluster, uint64_t seq)
{
    gauge(text, "cluster_in_touch", "Whether this node is in touch with NATS, and caught up.",
          hz_field(cluster, "in_touch")->via.boolean);
    gauge(text, "cluster_nodes", "Nodes that hold shards or were lately heard.",
          hz_field(cluster, "nodes")->via.array.size);
    gauge(text, "cluster_held_shards", "Shards that this node holds.", (double)count_held(cluster));
    gauge(text, "cluster_unheld_shards", "Shards that no node holds.",
          hz_field(cluster, "unheld_shards")->via.array.size);
    gauge(text, "cluster_undelivered_events", "Events not yet known to be on their NATS subjects.",
          (double)(seq - MIN(seq, hz_field(cluster, "delivered_seq")->via.u64)));
}

static void write_backend(GString *text, const hzd_core *core)
{
    if (!core->backend->write_status)
        return;
    g_autoptr(hz_writer) status = hz_writer_new();
    hz_write_map(status, NULL);
    core->backend->write_status(core->backend, status);
    hz_write_end(status);
    g_autoptr(hz_document) document = hzd_read_back(hz_writer_data(status), hz_writer_size(status));
    const hz_value *cluster = hz_field(hz_document_root(document), "cluster");
    if (cluster)
        write_cluster(text, cluster, core->journal->seq);
}

void hzd_metrics_write(GString *text, const hzd_core *core, const hzd_ages *ages)
{
    write_scene(text, core);
    write_events(text, hzd_publisher_tally(core->publisher));
    write_lateness(text, hzd_publisher_tally(core->publisher));
    write_intake(text, &core->counters);
    write_ages(text, ages);
    write_sources(text, core->sources);
    write_store(text, core);
    write_backend(text, core);
}
