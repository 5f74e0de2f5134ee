package family

import (
	"math/bits"
	"slices"
)

// twister is the Mersenne Twister MT19937. It is seeded, and draws bounded numbers, as Python's random.Random
// does, so that a script can make the same problems.
type twister struct {
	state [twisterWords]uint32
	next  int
}

const twisterWords = 624

func newTwister(seed uint32) *twister {
	t := &twister{}
	s := &t.state
	folded := func(i int) uint32 { return s[i] ^ s[i]>>30 }
	s[0] = 19650218
	for i := 1; i < len(s); i++ {
		s[i] = 1812433253*folded(i-1) + uint32(i)
	}
	for step := range 2*len(s) - 1 {
		i := 1 + step%(len(s)-1)
		if step < len(s) {
			s[i] = (s[i] ^ folded(i-1)*1664525) + seed
		} else {
			s[i] = (s[i] ^ folded(i-1)*1566083941) - uint32(i)
		}
		if i == len(s)-1 {
			s[0] = s[i]
		}
	}
	s[0] = 1 << 31
	return t
}

func (t *twister) word() uint32 {
	s, i := &t.state, t.next
	t.next = (i + 1) % len(s)
	joined := s[i]&(1<<31) | s[t.next]&^(1<<31)
	s[i] = s[(i+397)%len(s)] ^ joined>>1 ^ (joined&1)*0x9908b0df
	y := s[i] ^ s[i]>>11
	y ^= y << 7 & 0x9d2c5680
	y ^= y << 15 & 0xefc60000
	return y ^ y>>18
}

// below returns a number from 0 to n-1.
func (t *twister) below(n int) int {
	for {
		drawn := int(t.word() >> (32 - bits.Len(uint(n))))
		if drawn < n {
			return drawn
		}
	}
}

// distinct returns count different numbers below n.
func (t *twister) distinct(count, n int) (drawn []int) {
	for len(drawn) < count {
		number := t.below(n)
		if !slices.Contains(drawn, number) {
			drawn = append(drawn, number)
		}
	}
	return drawn
}
