//go:build !dynamic && !race && !msan && !asan

package launch

/*
#cgo LDFLAGS: -static -Wl,--wrap=getaddrinfo -Wl,--wrap=getpwuid_r -Wl,--wrap=getpwnam_r
#cgo LDFLAGS: -Wl,--wrap=getgrgid_r -Wl,--wrap=getgrnam_r -Wl,--wrap=getgrouplist
#include <errno.h>
#include <grp.h>
#include <netdb.h>
#include <pwd.h>
#include <stdio.h>

// Packages net and os/user refer to functions that cannot be linked statically.
// The host of a database is looked up by Go's own resolver.
int __wrap_getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
	return EAI_FAIL;
}

// The user's own name is the default for a connection to a database.
int __wrap_getpwuid_r(uid_t uid, struct passwd *entry, char *buffer, size_t size, struct passwd **found) {
	int status = ENOENT;
	FILE *file = fopen("/etc/passwd", "re");
	*found = NULL;
	if (file != NULL) {
		do {
			status = fgetpwent_r(file, entry, buffer, size, found);
		} while (status == 0 && entry->pw_uid != uid);
		fclose(file);
	}
	return status;
}

// Nothing here asks about other users, or about groups.
int __wrap_getpwnam_r(const char *name, struct passwd *entry, char *buffer, size_t size, struct passwd **found) { return ENOSYS; }
int __wrap_getgrgid_r(gid_t gid, struct group *entry, char *buffer, size_t size, struct group **found) { return ENOSYS; }
int __wrap_getgrnam_r(const char *name, struct group *entry, char *buffer, size_t size, struct group **found) { return ENOSYS; }
int __wrap_getgrouplist(const char *user, gid_t gid, gid_t *groups, int *count) { return -1; }
*/
import "C"
