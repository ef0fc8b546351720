/* Reading back what has been written. */
#ifndef HZ_TESTS_DOCUMENTS_H
#define HZ_TESTS_DOCUMENTS_H

#include "lib/formats/writer.h"

static inline hz_document *document_of(const hz_writer *writer)
{
    hz_document *document;
    g_assert_true(hz_document_from_msgpack(hz_writer_data(writer), hz_writer_size(writer),
                                           &document, NULL) == HZ_OK);
    return document;
}

#endif
