//go:build (amd64 || arm64) && !race && !msan && !asan

// In a program with cgo the Go runtime maps its memory through the C library, so the linker can
// route it through here. That is the only way to reach what it maps before any Go code runs.

#include <malloc.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
	hugePage = 2 << 20,
	heapStep = 4 << 20,     // the heap grows by a multiple of this, at an address reserved earlier
	smallTable = 256 << 10, // the runtime's larger tables are sparse
	readWrite = PROT_READ | PROT_WRITE,
	anonymous = MAP_PRIVATE | MAP_ANONYMOUS,
};

void *__real_mmap(void *address, size_t length, int protection, int flags, int file, off_t offset);

// The pool is one huge page, which is handed out once.
static char *pool;
static size_t taken;

__attribute__((constructor)) static void prepare(void) {
#ifdef M_ARENA_MAX
	mallopt(M_ARENA_MAX, 1);
#endif
	char *room = __real_mmap(NULL, 2 * hugePage, readWrite, anonymous, -1, 0);
	if (room != MAP_FAILED) {
		pool = room + (-(uintptr_t)room & (hugePage - 1));
		madvise(pool, hugePage, MADV_HUGEPAGE);
	}
}

void *__wrap_mmap(void *address, size_t length, int protection, int flags, int file, off_t offset) {
	if (pool != NULL && address == NULL && protection == readWrite && flags == anonymous && length > 0 && length <= smallTable) {
		size_t page = getpagesize(), size = (length + page - 1) / page * page;
		size_t start = __atomic_fetch_add(&taken, size, __ATOMIC_RELAXED);
		if (start + size <= hugePage) {
			return pool + start;
		}
	}
	void *mapped = __real_mmap(address, length, protection, flags, file, offset);
	if (mapped != MAP_FAILED && protection == readWrite && flags == (anonymous | MAP_FIXED) && length % heapStep == 0) {
		madvise(mapped, length, MADV_HUGEPAGE); // only advice: a kernel may refuse it
	}
	return mapped;
}
