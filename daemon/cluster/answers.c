#include "daemon/cluster/node.h"

#include <math.h>

/* A node without shards that has been silent this long has gone. */
#define GONE_S 5.0

/* Visible pairs. */

typedef struct survey {
    hz_engine *engine;
    hz_sighting_fn *found;
    void *context;
} survey;

/* A pair outlasts the removal of its observer or its object, until its holder has published that.
 */
static void tell(void *context, const char *observer_id, const char *object_id)
{
    const survey *self = context;
    const hz_observer *observer = hz_engine_observer(self->engine, observer_id);
    const hz_object *object = hz_engine_object(self->engine, object_id);
    if (observer && object) {
        hz_verdict verdict = hz_engine_judge(self->engine, observer_id, object_id);
        self->found(self->context, observer, object, verdict.has_look ? &verdict.look : NULL);
        return;
    }
    hz_observer former_observer = {0};
    hz_object former_object = {0};
    g_strlcpy(former_observer.id, observer_id, sizeof former_observer.id);
    g_strlcpy(former_object.id, object_id, sizeof former_object.id);
    self->found(self->context, &former_observer, object ? object : &former_object, NULL);
}

void hzd_answers_seen_by(hzd_backend *backend, const char *id, hz_sighting_fn *found, void *context)
{
    const hzd_replica *replica = hzd_node_of(backend)->replica;
    hzd_pairs_of_observer(replica->pairs, id, tell,
                          &(survey){replica->core->engine, found, context});
}

void hzd_answers_seeing(hzd_backend *backend, const char *id, hz_sighting_fn *found, void *context)
{
    const hzd_replica *replica = hzd_node_of(backend)->replica;
    hzd_pairs_of_object(replica->pairs, id, tell, &(survey){replica->core->engine, found, context});
}

bool hzd_answers_is_attended(hzd_backend *backend, const char *observer_id)
{
    const hzd_ledger *ledger = hzd_node_of(backend)->replica->ledger;
    unsigned count = ledger->charter.shards;
    if (observer_id)
        return hzd_ledger_is_attended(ledger, &ledger->shards[hzd_shard_of(observer_id, count)]);
    for (unsigned shard = 0; shard < count; shard++)
        if (!hzd_ledger_is_attended(ledger, &ledger->shards[shard]))
            return false;
    return true;
}

const char *hzd_answers_next_object(hzd_backend *backend, const char *after_id)
{
    return hzd_pairs_next_object(hzd_node_of(backend)->replica->pairs, after_id);
}

/* Status. */

hzd_progress hzd_answers_progress(hzd_backend *backend)
{
    const hzd_replica *replica = hzd_node_of(backend)->replica;
    double reached_s = hzd_ledger_least_mark(replica->ledger, NULL).time_s;
    return (hzd_progress){reached_s, reached_s, hzd_pairs_count(replica->pairs)};
}

static void write_shards(hz_writer *reply, const char *key, const hzd_ledger *ledger,
                         const hzd_member *holder)
{
    hz_write_array(reply, key);
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        if (ledger->shards[shard].holder == holder)
            hz_write_count(reply, NULL, shard);
    hz_write_end(reply);
}

static void write_member(hz_writer *reply, const hzd_replica *replica, const hzd_member *member)
{
    const hzd_ledger *ledger = replica->ledger;
    hzd_shard_set held = hzd_ledger_held(ledger, member->name);
    double silent_s = fmax(0, ledger->stamp_s - member->heard_s);
    if (silent_s > GONE_S && !hzd_shards_any(&held))
        return;
    size_t observers = 0;
    for (unsigned shard = 0; shard < ledger->charter.shards; shard++)
        observers += hzd_shards_have(&held, shard) ? replica->observers[shard] : 0;
    hz_write_map(reply, NULL);
    hz_write_text(reply, "name", member->name);
    write_shards(reply, "shards", ledger, member);
    hz_write_count(reply, "observers", observers);
    hz_write_number(reply, "lag_s",
                    fmax(0, ledger->time_s - hzd_ledger_least_mark(ledger, &held).time_s));
    hz_write_number(reply, "silent_s", silent_s);
    hz_write_end(reply);
}

static void write_trouble(hz_writer *reply, const char *key, hz_error trouble)
{
    if (trouble.status != HZ_OK)
        hz_write_text(reply, key, trouble.message);
}

void hzd_answers_write_status(hzd_backend *backend, hz_writer *reply)
{
    const hzd_node *self = hzd_node_of(backend);
    const hzd_ledger *ledger = self->replica->ledger;
    hz_write_map(reply, "cluster");
    hz_write_text(reply, "name", self->link->config->cluster.name);
    hz_write_text(reply, "node", self->link->node);
    hz_write_bool(reply, "in_touch", backend->outage.status == HZ_OK);
    hz_write_count(reply, "shards", ledger->charter.shards);
    write_shards(reply, "unheld_shards", ledger, NULL);
    hz_write_count(reply, "delivered_seq", hzd_ledger_least_delivered(ledger, NULL));
    write_trouble(reply, "delivery_error", hzd_courier_trouble(self->courier));
    write_trouble(reply, "lease_error", hzd_leases_trouble(self->leases));
    hz_write_bool(reply, "refreshes_sources", backend->may_refresh);
    hz_write_array(reply, "nodes");
    for (GTreeNode *node = g_tree_node_first(ledger->members); node; node = g_tree_node_next(node))
        write_member(reply, self->replica, g_tree_node_value(node));
    hz_write_end(reply);
    hz_write_end(reply);
}
