// Large blocks of memory. Touching a small page for the first time can cost more than the work
// that is done in it, above all in a virtual machine, so these ask for large pages.
#ifndef P4SPECTEC_BASE_PAGES_H
#define P4SPECTEC_BASE_PAGES_H

#include <stddef.h>

#include "base/error.h"

enum { LARGE_PAGE = 2 * 1024 * 1024 };

// Like malloc, and freed with free.
void *allocate_pages(size_t size);
// Raises an error unless that much memory could be allocated now.
void check_free_memory(Errors *errors, size_t size);

#endif
