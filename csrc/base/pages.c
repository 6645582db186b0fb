#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): it asks for madvise

#include "base/pages.h"

#include <stdlib.h>
#include <sys/mman.h>

void *allocate_pages(size_t size) {
  if (size < LARGE_PAGE) return malloc(size);
  size = (size + LARGE_PAGE - 1) / LARGE_PAGE * LARGE_PAGE;
  void *block = aligned_alloc(LARGE_PAGE, size);
#ifdef MADV_HUGEPAGE
  if (block) madvise(block, size, MADV_HUGEPAGE);
#endif
  return block;
}

// The allocator grows its heap by more than it is asked for, hence the margin.
void check_free_memory(Errors *errors, size_t size) {
  enum { MARGIN = 256 * 1024 };
  void *volatile block = malloc(size + MARGIN);
  if (!block) raise_out_of_memory(errors);
  free(block);
}
