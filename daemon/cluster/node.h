/* What the parts of the cluster's backend that run on the loop share. */
#ifndef HZD_CLUSTER_NODE_H
#define HZD_CLUSTER_NODE_H

#include "daemon/backend.h"
#include "daemon/cluster/computer.h"
#include "daemon/cluster/image.h"
#include "daemon/cluster/reader.h"
#include "daemon/cluster/sender.h"
#include "daemon/store/store.h"

typedef struct hzd_node {
    hzd_backend base;
    hzd_store store; /* only a journal, which is a copy of the log's events */
    hzd_host host;
    hzd_link *link;
    hzd_reader *reader;

    /* NULL until the first checkpoint has been read. */
    hzd_replica *replica;
    hzd_sender *sender;
    hzd_leases *leases;
    hzd_courier *courier;
    hzd_computer *computer;

    struct {
        hzd_reading *reading; /* under way, or NULL */
        bool is_entered;      /* in the ledger */
        guint next_change;
        const hzd_events_body *unjournalled; /* of that record */
        bool is_current;                     /* whether it has reached the log's end */
        double read_steady_s;
    } follower;

    struct {
        uint64_t joined;  /* the position at which it became ready */
        uint64_t term;    /* this node's, when the loop last looked */
        bool wants_term;  /* a new one, even for the same shards */
        bool has_new_eop; /* that no shift has had yet */
        double claim_after_steady_s;
        hzd_shard_set leased;   /* when the loop last looked... */
        double leased_steady_s; /* ...and since when */
        bool has_lease_trouble, has_delivery_trouble, has_stuck_shards;
        hzd_appended awaited; /* a record of its own, on its way back */
        bool is_cut_off;      /* for so long that changes are not kept waiting */
        hz_error noticed;     /* what was last logged while joining */
    } standing;

    struct {
        GQueue all;
        uint64_t last_ticket;
    } proposals;

    struct {
        hzd_image *image; /* taken, and not yet stored; or NULL */
        hzd_checkpoint_head head;
        uint64_t changes;
        double image_bytes; /* of the last that this node made */
        bool is_busy;       /* whether a worker is storing it, or inspecting the log */
        hz_error outcome;   /* the worker's, like the next */
        bool seems_purged;
        bool is_purged;
        double next_steady_s, inspect_steady_s;
        bool is_pinned;      /* whether the journal has begun a checkpoint of its own... */
        uint64_t pinned_seq; /* ...after this event */
        double aged_to_s;
    } upkeep;
} hzd_node;

static inline hzd_node *hzd_node_of(hzd_backend *backend)
{
    return (hzd_node *)backend;
}

/* For another thread to post. */
void hzd_node_wake(void *node);

/* follower.c: taking in the log. */

/* Does about one object's work, or takes one small record. Returns false if there is none. */
bool hzd_follower_step(hzd_node *node);

/* The position of the last record that is done with. */
uint64_t hzd_follower_finished(const hzd_node *node);

/* standing.c: being in touch with NATS, and holding shards. */

void hzd_standing_review(hzd_node *node);

/* After a claim, or a checkpoint: sets the computer and the courier to the node's present term. */
void hzd_standing_follow_term(hzd_node *node);

/* proposals.c: this node's changes, from their planning to their answers. */

bool hzd_proposals_commit(hzd_backend *backend, hzd_call *call);
void hzd_proposals_take_receipt(void *receipt);
void hzd_proposals_note_applied(hzd_node *node, const hzd_change *change, hzd_effects effects);
void hzd_proposals_review(hzd_node *node);
void hzd_proposals_cancel(hzd_node *node);

/* upkeep.c: checkpoints, and trimming. */

/* Between two records, when no change is in parts. */
void hzd_upkeep_consider_image(hzd_node *node);
bool hzd_upkeep_tend(hzd_backend *backend);

/* answers.c: the backend's part in queries. */

void hzd_answers_seen_by(hzd_backend *backend, const char *id, hz_sighting_fn *found,
                         void *context);
void hzd_answers_seeing(hzd_backend *backend, const char *id, hz_sighting_fn *found, void *context);
bool hzd_answers_is_attended(hzd_backend *backend, const char *observer_id);
const char *hzd_answers_next_object(hzd_backend *backend, const char *after_id);
hzd_progress hzd_answers_progress(hzd_backend *backend);
void hzd_answers_write_status(hzd_backend *backend, hz_writer *reply);

#endif
