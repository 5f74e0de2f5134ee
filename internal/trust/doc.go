// Package trust has no code. Its tests keep docs/trust.md true: what trusted packages may import,
// and how long they are.
package trust
