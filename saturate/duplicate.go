package saturate

import "slices"

// isDuplicate reports whether an older element stands for e. Then e is no part of the structure.
func (s *search) isDuplicate(e element) bool {
	info := &s.elements[e]
	if info.duplicate || info.checked == s.merges && info.width > 0 {
		return info.duplicate
	}
	info.checked = s.merges
	if s.hasOlder(e, nil) {
		s.markDuplicate(e)
	}
	return info.duplicate
}

func (s *search) markDuplicate(e element) {
	s.elements[e].duplicate = true
	s.log(undoDuplicate, int32(e), 0)
}

// hasOlder reports whether an older element has the same set as e, and the same leaves apart from any free ones.
func (s *search) hasOlder(e element, free []bool) bool {
	info := &s.elements[e]
	counts := func(leaf int32) bool { return free == nil || !free[leaf] }
	var rarest, fewest int32
	for leaf := range info.width {
		if !counts(leaf) {
			continue
		}
		size := s.classOf(info.first + slot(leaf)).size
		if size == 1 {
			return false
		}
		if fewest == 0 || size < fewest {
			rarest, fewest = leaf, size
		}
	}
	base := len(s.candidates)
	if fewest == 0 {
		s.candidates = append(s.candidates, s.classOf(info.set).elements...)
	} else {
		s.lookUp(info.set, rarest, info.first+slot(rarest))
	}
	found := slices.ContainsFunc(s.candidates[base:], func(o element) bool {
		other := &s.elements[o]
		if s.place(other.member) >= s.place(info.member) {
			return false
		}
		for leaf := range info.width {
			if counts(leaf) && !s.same(other.first+slot(leaf), info.first+slot(leaf)) {
				return false
			}
		}
		return true
	})
	s.candidates = s.candidates[:base]
	return found
}
