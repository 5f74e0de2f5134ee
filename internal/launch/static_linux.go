//go:build !dynamic && !race && !msan && !asan

package launch

/*
#cgo LDFLAGS: -static -Wl,--wrap=getaddrinfo
#include <netdb.h>

// Package net comes in with the flag and log libraries, and refers to a function that
// cannot be linked statically. Nothing here uses the network.
int __wrap_getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
	return EAI_FAIL;
}
*/
import "C"
