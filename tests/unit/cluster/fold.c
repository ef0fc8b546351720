#include "tests/unit/cluster/fold.h"

#include <criterion/criterion.h>

fold *fold_new(void)
{
    fold *self = g_new0(fold, 1);
    self->core.engine = hz_engine_new(&(hz_world){.body = hz_wgs84}, 0, NULL, NULL);
    self->core.holdings = hzd_holdings_new();
    self->core.publisher = hzd_publisher_new(&self->journal, (hzd_outlet){0});
    self->ledger =
        hzd_ledger_new(&(hzd_charter){.shards = FOLD_SHARDS, .speed = 1}, 1, INVENTED_EPOCH_S);
    self->replica = hzd_replica_new(&self->core, self->ledger);
    return self;
}

void fold_free(fold *self)
{
    hzd_replica_free(self->replica);
    hzd_publisher_free(self->core.publisher);
    hzd_holdings_free(self->core.holdings);
    hz_engine_free(self->core.engine);
    g_free(self);
}

static void see_through(fold *self, hzd_change *change)
{
    hzd_replica_begin(self->replica, change);
    while (!hzd_replica_step(self->replica))
        continue;
}

hzd_change *fold_enter(fold *self, const char *node, double stamp_s)
{
    hzd_record record = {.position = self->ledger->position + 1, .stamp_s = stamp_s};
    g_strlcpy(record.node, node, sizeof record.node);
    hzd_change *jump = hzd_ledger_enter(self->ledger, &record);
    if (jump)
        see_through(self, jump);
    return jump;
}

hzd_change *change_of(const hzd_edit *edits, uint64_t basis)
{
    g_autoptr(hz_writer) writer = hz_writer_new();
    hzd_change_write(writer, 0, basis, edits);
    g_autoptr(hz_document) document = document_of(writer);
    hzd_change *change = hzd_change_new();
    hz_error error = {0};
    hz_status status = hzd_change_read(hz_document_root(document), change, &error);
    cr_assert_eq(status, HZ_OK, "%s", error.message);
    return change;
}

void fold_apply(fold *self, hzd_change *change)
{
    hzd_ledger_take_change(self->ledger, change);
    see_through(self, change);
}

bool fold_claim(fold *self, const char *node, hz_word shards, uint64_t basis)
{
    fold_enter(self, node, self->ledger->stamp_s);
    return hzd_ledger_take_claim(self->ledger, node, &(hzd_claim_body){basis, {{shards}}});
}
