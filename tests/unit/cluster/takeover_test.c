/* However nodes lag, die and take each other's shards, the log gets one engine's events. */
#include <criterion/criterion.h>

#include "tests/unit/cluster/history.h"

enum {
    RECORDS = 40,
    WORKERS = 3,
    ALL_SHARDS = (1 << FOLD_SHARDS) - 1,
};

/* Chances, at each event and each step. */
typedef struct hazards {
    double send, die_after_sending, claim;
    bool lags;
    bool misleads; /* whether the log is given events that are untrue */
} hazards;

typedef struct trial trial;

typedef struct worker {
    trial *trial;
    const char *name;
    hzd_shift *shift;
    hzd_events_body body;
    bool is_dead;
} worker;

struct trial {
    fold *fold;
    GRand *luck;
    hazards hazards;
    worker workers[WORKERS];
    hz_engine *plain;
    GHashTable *logged, *expected; /* "observer object" -> its events, a line each */
    hzd_pairs *visible;
    unsigned takeovers, restarts, causes;
};

static bool happens(trial *self, double chance)
{
    return g_rand_double(self->luck) < chance;
}

static void note(GHashTable *pairs, const hz_event_view *event)
{
    char *key = g_strconcat(event->observer_id, " ", event->object_id, NULL);
    const char *before = g_hash_table_lookup(pairs, key);
    hz_look look = event->has_look ? event->look : (hz_look){0};
    g_hash_table_insert(pairs, key,
                        g_strdup_printf("%s%.7f %s %s %a %a\n", before ? before : "", event->time_s,
                                        event->rise ? "rise" : "set", hz_cause_name(event->cause),
                                        look.elevation_deg, look.range_m));
}

/* The plain engine. */

static void expect_change(void *context, const hz_change *change)
{
    trial *self = context;
    hz_event_view event = hz_event_of(change);
    self->causes |= 1U << change->cause;
    note(self->expected, &event);
}

static void settle(hz_engine *engine, double until_s)
{
    while (hz_engine_sweep(engine) || hz_engine_step(engine, until_s))
        continue;
}

static void apply_plainly(hz_engine *engine, const hzd_change *change)
{
    settle(engine, change->from_s);
    if (change->time_s != change->from_s)
        hz_engine_jump(engine, change->time_s, HZ_CAUSE_CLOCK);
    settle(engine, change->time_s);
    for (hzd_step step = hzd_step_first(change->edits); step.edit; step = hzd_step_next(step)) {
        if (!hzd_step_is_overtaken(step, engine))
            hzd_step_apply(step, engine, &(hzd_effects){0});
        settle(engine, change->time_s);
    }
}

/* The nodes. */

static void log_events(trial *self, const GString *events)
{
    hzd_replica_fold(self->fold->replica, events);
    hzd_batch batch = {0, events->str, events->len};
    for (hz_event_view event; hzd_batch_next(&batch, &event);) {
        note(self->logged, &event);
        self->restarts += event.cause == HZ_CAUSE_RESTART;
        if (!hzd_pairs_put(self->visible, event.observer_id, event.object_id, event.rise))
            cr_assert_fail("%s and %s do not alternate at %f", event.observer_id, event.object_id,
                           event.time_s);
    }
}

static void send_events(worker *self)
{
    fold *log = self->trial->fold;
    self->body.number++;
    self->body.mark = hzd_shift_mark(self->shift);
    fold_enter(log, self->name, log->ledger->stamp_s);
    if (hzd_ledger_take_events(log->ledger, self->name, &self->body))
        log_events(self->trial, self->body.events);
    g_string_truncate(self->body.events, 0);
}

static void maybe_send(worker *self, double chance)
{
    if (!self->is_dead && happens(self->trial, chance)) {
        send_events(self);
        self->is_dead = happens(self->trial, self->trial->hazards.die_after_sending);
    }
}

static void on_event(void *context, const hz_event_view *event)
{
    worker *self = context;
    hzd_batch_pack(self->body.events, event);
    maybe_send(self, self->trial->hazards.send);
}

/* Those that it takes from are not told, and go on sending. */
static void claim(worker *self, hz_word shards)
{
    fold *log = self->trial->fold;
    cr_assert(fold_claim(log, self->name, shards, log->ledger->position));
    hzd_brief *brief = hzd_replica_brief(log->replica, hzd_ledger_member(log->ledger, self->name));
    cr_assert_not_null(brief);
    g_clear_pointer(&self->shift, hzd_shift_free);
    self->body = (hzd_events_body){brief->term, .events = g_string_truncate(self->body.events, 0)};
    self->is_dead = false;
    self->shift = hzd_shift_new(brief, on_event, self);
    self->trial->takeovers++;
}

/* Returns whether it had anything to do. */
static bool work(worker *self)
{
    trial *run = self->trial;
    if (self->is_dead || happens(run, run->hazards.claim))
        claim(self, run->hazards.lags ? (hz_word)g_rand_int_range(run->luck, 1, ALL_SHARDS + 1)
                                      : ALL_SHARDS);
    bool is_busy = self->shift && hzd_shift_step(self->shift, run->fold->ledger->time_s);
    if (self->shift)
        maybe_send(self, run->hazards.send / 20);
    return is_busy || self->is_dead;
}

static void let_work(trial *self)
{
    for (int i = 0; i < (self->hazards.lags ? WORKERS : 1); i++) {
        int steps = self->hazards.lags ? g_rand_int_range(self->luck, -100, 300) : INT_MAX;
        while (steps-- > 0 && work(&self->workers[i]))
            continue;
    }
}

/* As if from a holder that had the pair otherwise. */
static void mislead(trial *self)
{
    g_autofree char *observer_id = g_strdup_printf("site-%d", g_rand_int_range(self->luck, 0, 12));
    g_autofree char *object_id = g_strdup_printf("%d", g_rand_int_range(self->luck, 1, 14));
    g_autoptr(hzd_pairs) copy = hzd_pairs_copy(self->visible, NULL, NULL);
    g_autoptr(GString) events = g_string_new(NULL);
    hzd_batch_pack(events,
                   &(hz_event_view){.observer_id = observer_id,
                                    .object_id = object_id,
                                    .rise = hzd_pairs_put(copy, observer_id, object_id, true)});
    log_events(self, events);
    claim(self->workers, ALL_SHARDS);
}

/* A trial. */

static void share(trial *self, hzd_change *change)
{
    apply_plainly(self->plain, change);
    for (worker *each = self->workers; each < self->workers + WORKERS; each++)
        if (each->shift)
            hzd_shift_add(each->shift, change);
}

static void add_record(trial *self, GRand *history)
{
    hzd_ledger *ledger = self->fold->ledger;
    g_autoptr(hzd_change) jump = fold_enter(self->fold, "", invent_stamp(history, ledger->time_s));
    if (jump)
        share(self, jump);
    if (g_rand_int_range(history, 0, 4) == 0)
        return;
    g_autoptr(hzd_change) change = invent_change(history, ledger->time_s);
    fold_apply(self->fold, change);
    share(self, change);
}

static void finish(trial *self)
{
    bool is_disturbed = self->hazards.send > 0;
    self->hazards = (hazards){0};
    if (is_disturbed)
        claim(self->workers, ALL_SHARDS);
    let_work(self);
    send_events(self->workers);
    settle(self->plain, self->fold->ledger->time_s);
}

static trial *run_trial(guint32 seed, hazards risks)
{
    static const char *const names[WORKERS] = {"a", "b", "c"};
    trial *self = g_new(trial, 1);
    *self = (trial){
        .fold = fold_new(),
        .luck = g_rand_new_with_seed(~seed),
        .hazards = risks,
        .plain =
            hz_engine_new(&(hz_world){.body = hz_wgs84}, INVENTED_EPOCH_S, expect_change, self),
        .logged = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .expected = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .visible = hzd_pairs_new(),
    };
    for (int i = 0; i < WORKERS; i++)
        self->workers[i] = (worker){self, names[i], .body.events = g_string_new(NULL)};
    claim(self->workers, ALL_SHARDS);
    g_autoptr(GRand) history = g_rand_new_with_seed(seed);
    for (int i = 0; i < RECORDS; i++) {
        add_record(self, history);
        let_work(self);
        if (risks.misleads)
            mislead(self);
    }
    finish(self);
    return self;
}

static void trial_free(trial *self)
{
    for (worker *each = self->workers; each < self->workers + WORKERS; each++) {
        g_clear_pointer(&each->shift, hzd_shift_free);
        g_string_free(each->body.events, true);
    }
    hzd_pairs_free(self->visible);
    g_hash_table_unref(self->expected);
    g_hash_table_unref(self->logged);
    hz_engine_free(self->plain);
    g_rand_free(self->luck);
    fold_free(self->fold);
    g_free(self);
}

static void expect_plain_events(const trial *self, guint32 seed)
{
    GHashTableIter pairs;
    g_hash_table_iter_init(&pairs, self->expected);
    for (void *pair, *expected; g_hash_table_iter_next(&pairs, &pair, &expected);) {
        const char *logged = g_hash_table_lookup(self->logged, pair);
        if (g_strcmp0(logged, expected) != 0)
            cr_assert_fail("seed %u, %s: the log has\n%sand not\n%s", seed, (char *)pair,
                           logged ? logged : "nothing\n", (char *)expected);
    }
    cr_assert_eq(g_hash_table_size(self->logged), g_hash_table_size(self->expected));
    cr_expect_eq(self->fold->replica->tail.length, 0, "finished changes are still kept");
}

/* HZ_TAKEOVER_SEEDS asks for a longer search. */
static void try_seeds(guint32 first, guint32 count, hazards risks, unsigned least_takeovers)
{
    const char *asked = g_getenv("HZ_TAKEOVER_SEEDS");
    if (asked)
        count = (guint32)g_ascii_strtoull(asked, NULL, 10);
    unsigned takeovers = 0, causes = 0;
    for (guint32 seed = first; seed < first + count; seed++) {
        trial *run = run_trial(seed, risks);
        expect_plain_events(run, seed);
        takeovers += run->takeovers;
        causes |= run->causes;
        trial_free(run);
    }
    cr_expect_geq(takeovers, least_takeovers * count, "only %u takeovers", takeovers);
    cr_expect_eq(causes | 1U << HZ_CAUSE_DECAYED, (1U << HZ_CAUSE_RESTART) - 1, "%x", causes);
}

Test(takeover, an_undisturbed_shift_is_a_plain_engine)
{
    try_seeds(1000, 4, (hazards){0}, 1);
}

Test(takeover, goes_on_after_every_single_event)
{
    try_seeds(1000, 2, (hazards){.send = 1, .die_after_sending = 1}, 200);
}

Test(takeover, does_again_what_was_never_sent)
{
    try_seeds(2000, 4, (hazards){.send = 0.1, .die_after_sending = 0.2, .claim = 0.01}, 10);
}

Test(takeover, brings_together_shards_at_different_marks)
{
    try_seeds(3000, 4,
              (hazards){.send = 0.5, .die_after_sending = 0.1, .claim = 0.005, .lags = true}, 30);
}

Test(takeover, puts_right_what_the_log_has_otherwise)
{
    for (guint32 seed = 4000; seed < 4004; seed++) {
        trial *run =
            run_trial(seed, (hazards){.send = 0.5, .die_after_sending = 0.1, .misleads = true});
        cr_expect_gt(run->restarts, RECORDS / 2);
        cr_expect_eq(hzd_pairs_count(run->visible), hz_engine_count(run->plain).visible_pairs);
        for (const char *id = ""; (id = hz_engine_next_object(run->plain, id));) {
            g_autoptr(GPtrArray) watchers = g_ptr_array_new();
            hz_engine_watchers(run->plain, id, watchers);
            for (guint i = 0; i < watchers->len; i++)
                cr_expect(hzd_pairs_put(run->visible, ((hz_observer *)watchers->pdata[i])->id, id,
                                        false));
        }
        trial_free(run);
    }
}
