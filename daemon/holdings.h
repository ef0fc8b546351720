/* Which sources have which objects. An object may be in several. */
#ifndef HZD_HOLDINGS_H
#define HZD_HOLDINGS_H

#include <glib.h>
#include <stdbool.h>

/* Holds, like a source, the objects that a user has put while a source had them. */
#define HZD_USER ""

typedef struct hzd_holdings hzd_holdings;

hzd_holdings *hzd_holdings_new(void);
void hzd_holdings_free(hzd_holdings *holdings);

void hzd_holdings_add(hzd_holdings *holdings, const char *holder, const char *id);
void hzd_holdings_release(hzd_holdings *holdings, const char *holder, const char *id);

/* Releases the object from every holder. */
void hzd_holdings_forget(hzd_holdings *holdings, const char *id);

bool hzd_holdings_has(const hzd_holdings *holdings, const char *holder, const char *id);
bool hzd_holdings_any_has(const hzd_holdings *holdings, const char *id);
size_t hzd_holdings_count(const hzd_holdings *holdings, const char *holder);

/* A new NULL-ended array of borrowed names. */
const char **hzd_holdings_holders(const hzd_holdings *holdings);

/* A new array of copies of the ids. */
GPtrArray *hzd_holdings_list(const hzd_holdings *holdings, const char *holder);

#endif
