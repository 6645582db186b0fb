// Large blocks of memory. Touching a small page for the first time can cost more than the work
// that is done in it, above all in a virtual machine, so these ask for large pages.
#ifndef P4SPECTEC_BASE_PAGES_H
#define P4SPECTEC_BASE_PAGES_H

#include <stddef.h>

enum { LARGE_PAGE = 2 * 1024 * 1024 };

// Like malloc, and freed with free.
void *allocate_pages(size_t size);

#endif
