#include <criterion/criterion.h>

#include "tests/unit/cluster/fold.h"

#define T0 INVENTED_EPOCH_S

static bool claim(fold *log, const char *node, hz_word shards)
{
    return fold_claim(log, node, shards, log->ledger->position);
}

static hz_word held(const fold *log, const char *node)
{
    return hzd_ledger_held(log->ledger, node).words[0];
}

static uint64_t term_of(const fold *log, const char *node)
{
    return hzd_ledger_member(log->ledger, node)->term;
}

static bool batch(fold *log, const char *node, uint64_t term, uint64_t number, double time_s)
{
    fold_enter(log, node, T0 + 100);
    hzd_events_body body = {term, number, {0, HZD_AFTER_STEPS, time_s}, .delivered_seq = number};
    return hzd_ledger_take_events(log->ledger, node, &body);
}

Test(ledger, takes_each_batch_once_and_in_order)
{
    g_autoptr(fold) log = fold_new();
    cr_expect_not(batch(log, "a", 0, 1, T0), "it has claimed nothing");
    claim(log, "a", 0x3);
    uint64_t term = term_of(log, "a");
    cr_expect_not(batch(log, "a", term, 2, T0 + 2));
    cr_expect(batch(log, "a", term, 1, T0 + 1));
    cr_expect_not(batch(log, "a", term, 1, T0 + 9));
    cr_expect_not(batch(log, "a", term + 1, 2, T0 + 9));
    cr_expect_eq(log->ledger->shards[1].mark.time_s, T0 + 1);
    cr_expect_eq(log->ledger->shards[2].mark.time_s, T0);
    cr_expect(batch(log, "a", term, 2, T0 + 2));
    cr_expect_eq(hzd_ledger_least_delivered(log->ledger, &(hzd_shard_set){{0x3}}), 2);
    cr_expect_eq(hzd_ledger_least_delivered(log->ledger, NULL), 0);
}

Test(ledger, a_shard_is_stuck_only_by_time_in_which_the_log_has_run)
{
    g_autoptr(fold) log = fold_new();
    const hzd_shard *shard = &log->ledger->shards[0];
    claim(log, "a", 0x1);
    fold_enter(log, "a", T0 + 80);
    cr_expect(hzd_ledger_is_attended(log->ledger, shard), "that was an outage");
    for (int tick = 1; tick <= 20; tick++)
        fold_enter(log, "a", T0 + 80 + tick * 0.5);
    cr_expect(hzd_ledger_is_stuck(log->ledger, shard));
    cr_expect_not(hzd_ledger_is_attended(log->ledger, shard), "though its holder is heard");
    cr_expect(batch(log, "a", term_of(log, "a"), 1, T0));
    cr_expect(hzd_ledger_is_attended(log->ledger, shard));
}

/* Nodes of different versions compare it. 0xcbf43926 is CRC-32's published check value. */
Test(ledger, the_digest_is_that_of_format_1)
{
    g_autoptr(fold) log = fold_new();
    hzd_record record = {HZD_RECORD_TICK, .position = 7};
    hzd_record_read(&record, "123456789", 9, &(hz_error){0});
    hzd_ledger_digest(log->ledger, &record);
    hzd_ledger_digest(log->ledger, &record);
    while (log->ledger->position <= 32)
        fold_enter(log, "a", T0);
    cr_expect_eq(log->ledger->audit.position, 32);
    cr_expect_eq(log->ledger->audit.digest, (uint32_t)((0xcbf43926U + 7) * 32));
}

Test(ledger, a_mark_beyond_the_log_is_void)
{
    g_autoptr(fold) log = fold_new();
    claim(log, "a", 0x1);
    cr_expect_not(batch(log, "a", term_of(log, "a"), 1, T0 + 101));
    cr_expect_eq(log->ledger->shards[0].mark.time_s, T0);
}

Test(ledger, losing_one_shard_ends_the_term)
{
    g_autoptr(fold) log = fold_new();
    claim(log, "a", 0x3);
    uint64_t term = term_of(log, "a");
    cr_expect(batch(log, "a", term, 1, T0 + 5));
    claim(log, "b", 0x6);
    cr_expect_eq(held(log, "a"), 0x1);
    cr_expect_eq(held(log, "b"), 0x6);
    cr_expect_not(batch(log, "a", term, 2, T0 + 6));
    cr_expect_not(batch(log, "a", term, 1, T0 + 6));
    cr_expect(batch(log, "a", term_of(log, "a"), 1, T0 + 6));
    cr_expect(batch(log, "b", term_of(log, "b"), 1, T0 + 2));
    cr_expect_eq(log->ledger->shards[1].mark.time_s, T0 + 5, "a mark never goes back");
    cr_expect_eq(log->ledger->shards[2].mark.time_s, T0 + 2);
}

Test(ledger, a_late_claim_undoes_nothing)
{
    g_autoptr(fold) log = fold_new();
    uint64_t basis = log->ledger->position;
    cr_expect(fold_claim(log, "a", 0x3, basis));
    uint64_t term = term_of(log, "a");
    cr_expect(fold_claim(log, "b", 0x6, basis));
    cr_expect_eq(held(log, "b"), 0x4);
    cr_expect_not(fold_claim(log, "a", 0x1, basis), "it did not know of its own last claim");
    cr_expect_not(fold_claim(log, "a", 0x1, log->ledger->position + 1));
    cr_expect_eq(held(log, "a"), 0x3);
    cr_expect_eq(term_of(log, "a"), term);
    cr_expect(claim(log, "a", 0));
    cr_expect_null(log->ledger->shards[0].holder);
}

Test(ledger, a_ticket_counts_once_for_each_node)
{
    g_autoptr(fold) log = fold_new();
    fold_enter(log, "a", T0);
    fold_enter(log, "b", T0);
    cr_expect(hzd_ledger_take_ticket(log->ledger, "a", 2));
    cr_expect(hzd_ledger_take_ticket(log->ledger, "a", 0));
    cr_expect(hzd_ledger_take_ticket(log->ledger, "a", 0));
    cr_expect_not(hzd_ledger_take_ticket(log->ledger, "a", 1));
    cr_expect_not(hzd_ledger_take_ticket(log->ledger, "a", 2));
    cr_expect(hzd_ledger_take_ticket(log->ledger, "b", 2));
}

Test(ledger, forgets_only_the_long_silent_that_hold_nothing)
{
    g_autoptr(fold) log = fold_new();
    claim(log, "holder", 0x1);
    fold_enter(log, "gone", T0);
    fold_enter(log, "quiet", T0 + 10);
    fold_enter(log, "new", T0 + 3601);
    cr_expect_null(hzd_ledger_member(log->ledger, "gone"));
    cr_expect_not_null(hzd_ledger_member(log->ledger, "quiet"));
    cr_expect_eq(held(log, "holder"), 0x1);
}

Test(ledger, a_real_clock_waits_catches_up_or_jumps)
{
    static const struct {
        double stamp_s, time_s;
        bool jumps;
    } cases[] = {
        {5, 5, false},         {-60, 0, false},      {-61, -61, true},
        {86400, 86400, false}, {86401, 86401, true},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(fold) log = fold_new();
        g_autoptr(hzd_change) jump = fold_enter(log, "", T0 + cases[i].stamp_s);
        cr_expect_eq(log->ledger->time_s, T0 + cases[i].time_s, "case %zu", i);
        cr_expect_eq(jump != NULL, cases[i].jumps, "case %zu", i);
        if (jump)
            cr_expect(jump->number == 1 && jump->from_s == T0 &&
                      jump->time_s == log->ledger->time_s);
    }
}

static double time_after(hzd_ledger *ledger, double stamp_s, double advance_to_s)
{
    cr_expect_null(hzd_ledger_enter(ledger, &(hzd_record){.stamp_s = stamp_s}));
    g_autoptr(hzd_change) change =
        change_of(&(hzd_edit){HZD_ADVANCE_CLOCK, .to_s = T0 + advance_to_s}, 0);
    hzd_ledger_take_change(ledger, change);
    return ledger->time_s - T0;
}

Test(ledger, a_simulated_clock_runs_by_the_stamps_or_is_advanced)
{
    hzd_charter charter = {.shards = 1, .simulated = true, .start_s = T0, .speed = 10};
    g_autoptr(hzd_ledger) running = hzd_ledger_new(&charter, 1, 100);
    cr_expect_eq(time_after(running, 102, 5000), 20);
    cr_expect_eq(time_after(running, 50, 5000), 20);
    cr_expect_eq(time_after(running, 1e6, 5000), 620);
    charter.speed = 0;
    g_autoptr(hzd_ledger) still = hzd_ledger_new(&charter, 1, 100);
    cr_expect_eq(time_after(still, 130, 7), 7);
    cr_expect_eq(time_after(still, 160, 3), 7);
}

Test(ledger, fences_the_same_when_read_back)
{
    g_autoptr(fold) log = fold_new();
    claim(log, "a", 0x5);
    batch(log, "a", term_of(log, "a"), 1, T0 + 0.1);
    hzd_ledger_take_ticket(log->ledger, "a", 7);
    g_autoptr(hz_writer) writer = hz_writer_new();
    hz_write_map(writer, NULL);
    hzd_ledger_write(writer, log->ledger);
    hz_write_end(writer);
    g_autoptr(hz_document) document = document_of(writer);

    g_autoptr(fold) copy = fold_new();
    copy->ledger->position = log->ledger->position;
    copy->ledger->stamp_s = log->ledger->stamp_s;
    cr_assert_eq(hzd_ledger_read(hz_document_root(document), copy->ledger, NULL), HZ_OK);
    cr_expect_eq(copy->ledger->time_s, T0 + 100);
    cr_expect_eq(hzd_mark_compare(copy->ledger->shards[2].mark, log->ledger->shards[2].mark), 0);
    cr_expect_not(hzd_ledger_take_ticket(copy->ledger, "a", 7));
    fold_claim(copy, "late", 0xf, 1);
    cr_expect_eq(held(copy, "a"), 0x5);
    cr_expect(batch(copy, "a", term_of(log, "a"), 2, T0 + 1));

    g_autoptr(hzd_ledger) other = hzd_ledger_new(&(hzd_charter){.shards = 3}, 1, T0);
    cr_expect_eq(hzd_ledger_read(hz_document_root(document), other, NULL), HZ_BAD_REQUEST);
}
