% A grandparent is an ancestor, so if all ancestors are older, Ann is older than Cay.
fof(parents, axiom, parent(ann, bob) & parent(bob, cay)).
fof(base, axiom, ! [X, Y] : (parent(X, Y) => ancestor(X, Y))).
fof(step, axiom, ! [X, Y, Z] : ((parent(X, Y) & ancestor(Y, Z)) => ancestor(X, Z))).
fof(older, conjecture, (! [X, Y] : (ancestor(X, Y) => older(X, Y))) => older(ann, cay)).
