package serve

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
)

// policy lets the page load and call only this server, and makes it an error to turn a string into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// Warning returns what to tell someone who listens on an address, or "" if only this machine can reach it.
func Warning(address string) string {
	if isLoopback(hostOf(address)) {
		return ""
	}
	return address + " is not a loopback address, and there is no login: " +
		"whoever can reach it can use this machine's time and memory"
}

// hostOf returns an address without its port, if it has one, and without brackets.
func hostOf(address string) string {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return strings.Trim(address, "[]")
	}
	return host
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// answersTo reports whether a server that listens on an address goes by a host's name. Another site can make its own
// name resolve to this machine, and would then count as the page's origin. It cannot do that with a number.
// Any port will do, so that a tunnel works.
func answersTo(address, host string) bool {
	own, asked := hostOf(address), hostOf(host)
	if isLoopback(own) || isLoopback(asked) {
		return isLoopback(asked)
	}
	_, err := netip.ParseAddr(asked)
	return err == nil || asked != "" && strings.EqualFold(asked, own)
}

// fromElsewhere reports whether a browser says that another site's page made the request. Such a page may link to ours.
func fromElsewhere(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, "http://"+r.Host) {
		return true
	}
	site := r.Header.Get("Sec-Fetch-Site")
	followsLink := r.Method == http.MethodGet && r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Mode") == "navigate"
	return site != "" && site != "same-origin" && site != "none" && !followsLink
}

func (s *server) guarded(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", policy)
		h.Set("Cross-Origin-Opener-Policy", "same-origin")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		switch {
		case !answersTo(s.Address, r.Host):
			s.refuse(w, http.StatusForbidden,
				fmt.Sprintf("this server does not go by the name %q; use the address that it printed", r.Host))
		case fromElsewhere(r):
			s.refuse(w, http.StatusForbidden, "another site's page may not use this server")
		default:
			next.ServeHTTP(w, r)
		}
	})
}
