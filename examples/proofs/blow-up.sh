#!/bin/sh
# Prints a higher-level proof of 6n+3 steps whose focused form has more than 2^n.
#
# The sequent has n conjunctions and one "exists". The proof instantiates first, and then splits each
# conjunction in its own arm of the instance. The focused calculus allows the instance only once all n
# are split, and each of the 2^n cases has other formulas.
set -eu
case ${1:-} in
'' | 0* | *[!0-9]*) echo "usage: sh blow-up.sh N, where N is at least 1" >&2 && exit 2 ;;
esac

printf 'nrcprove proofs 1\n\nproof sequent\n\nvar a : atom\nvar S : {atom}\nmember a in S\nassume a = 0\n'
body='x = 0' arms=3
for i in $(seq "$1"); do
	echo "var p$i, q$i : atom"
	echo "show both$i: p$i = a and q$i = a"
	body="$body and not both$i" arms="$arms, ${i}0"
done
cat <<END
show some: exists x in S: $body

1: exists some with a
2: and some[a] from $arms
3: ax a = 0
END
for i in $(seq "$1"); do
	cat <<END
${i}0: or not both$i
${i}1: and both$i from ${i}2, ${i}4
${i}2: not-right p$i != a
${i}3: ax p$i = a
${i}4: not-right q$i != a
${i}5: ax q$i = a
END
done
