#include "lib/base/label.h"

#include <string.h>

#include "lib/base/error.h"

hz_status hz_label_check(const char *text, size_t size, size_t max_bytes, hz_error *error)
{
    if (size == 0)
        return hz_fail(error, HZ_BAD_REQUEST, "is empty");
    if (size > max_bytes)
        return hz_fail(error, HZ_BAD_REQUEST, "has %zu bytes; the most is %zu", size, max_bytes);
    if (!g_utf8_validate_len(text, size, NULL))
        return hz_fail(error, HZ_BAD_REQUEST, "is not UTF-8 text");
    for (const char *at = text; at < text + size; at = g_utf8_next_char(at))
        if (g_unichar_iscntrl(g_utf8_get_char(at)))
            return hz_fail(error, HZ_BAD_REQUEST, "has a control character");
    return HZ_OK;
}

void hz_label_scrub(char *text)
{
    while (*text) {
        gunichar character = g_utf8_get_char_validated(text, -1);
        if (g_unichar_validate(character) && !g_unichar_iscntrl(character))
            text = g_utf8_next_char(text);
        else
            *text++ = '?';
    }
}

int hz_label_compare(const void *a, const void *b, void *unused G_GNUC_UNUSED)
{
    return strcmp(a, b);
}
