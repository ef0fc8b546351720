#include <criterion/criterion.h>

#include "daemon/jobs.h"

/* A change that takes two steps, each of which adds its letter to the trace. */
typedef struct scripted {
    char letter;
    int steps_taken;
    GString *trace;
} scripted;

static hz_status refuse_x(hzd_call *call, hz_error *error)
{
    const scripted *self = call->state;
    return self->letter == 'x' ? hz_fail(error, HZ_BAD_REQUEST, "refused") : HZ_OK;
}

static bool step(hzd_call *call)
{
    scripted *self = call->state;
    g_string_append_c(self->trace, self->letter);
    return ++self->steps_taken < 2;
}

static bool store_nothing(hzd_call *call G_GNUC_UNUSED)
{
    return false;
}

static void count_reply(void *count, const hzd_reply *reply G_GNUC_UNUSED)
{
    ++*(int *)count;
}

/* A change is its letter, then what it claims: '1' and '2' are objects, 'O' the observers. */
static void expect_trace(const char *changes, const char *expected)
{
    static const hzd_op op = {.begin = refuse_x, .step = step};
    g_autoptr(GString) trace = g_string_new(NULL);
    g_auto(GStrv) words = g_strsplit(changes, " ", -1);
    g_autoptr(hz_engine) engine = hz_engine_new(&(hz_world){.body = hz_wgs84}, 0, NULL, NULL);
    hzd_core core = {.engine = engine, .journal = &(hzd_journal){0}};
    hzd_jobs jobs = {.store = store_nothing};
    int replies = 0;
    for (char **word = words; *word; word++) {
        hzd_call *call =
            hzd_call_new(&core, &(hzd_request){.done = count_reply, .context = &replies});
        call->op = &op;
        call->state = g_memdup2(&(scripted){.letter = **word, .trace = trace}, sizeof(scripted));
        call->claim.observers = strchr(*word, 'O') != NULL;
        if (strchr(*word, '1'))
            hzd_call_claim_object(call, "1");
        if (strchr(*word, '2'))
            hzd_call_claim_object(call, "2");
        hzd_jobs_add(&jobs, call);
    }
    while (hzd_jobs_step(&jobs))
        cr_expect_eq(replies, 0);
    hzd_jobs_answer(&jobs);
    cr_expect_eq(replies, (int)g_strv_length(words));
    cr_expect_str_eq(trace->str, expected);
}

Test(jobs, unrelated_changes_take_turns)
{
    expect_trace("a1 b2 cO", "abcabc");
}

Test(jobs, overlapping_changes_keep_their_order)
{
    expect_trace("a1 b1 c1", "aabbcc");
    expect_trace("aO bO", "aabb");
}

Test(jobs, a_change_does_not_overtake_one_that_is_itself_waiting)
{
    expect_trace("a1 b12 c2", "aabbcc");
}

Test(jobs, a_refused_change_applies_nothing_and_lets_the_next_go)
{
    expect_trace("x1 a1", "aa");
}
